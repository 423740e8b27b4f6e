//===- Source.h - Grammar text, and places in it ----------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_SOURCE_H
#define METAJIT_SUPPORT_SOURCE_H

#include "metajit/Diagnostic.h"

#include <cstdint>
#include <string>

namespace metajit {

/// A grammar file, as valid UTF-8 with no byte order mark.
struct Source {
  std::string Name, Text;
};

/// Bytes of a Source. One with no file belongs to nothing that a user wrote.
struct SourceRange {
  const Source *File = nullptr;
  std::uint32_t Begin = 0, End = 0;

  std::string_view text() const;
  Diagnostic diagnose(std::string Message,
                      Severity Level = Severity::Error) const;
};

/// Thrown while a grammar loads. The public interface turns it into a value.
struct LoadError {
  explicit LoadError(Diagnostics Errors) : Errors(std::move(Errors)) {}
  LoadError(SourceRange Where, std::string Message)
      : Errors{Where.diagnose(std::move(Message))} {}

  Diagnostics Errors;
};

/// Caps on a grammar, far above real ones. docs/limits.md lists them.
constexpr std::size_t MaxGrammarBytes = 16 << 20;
constexpr unsigned MaxGrammarNesting = 1000;
constexpr std::size_t MaxGrammarRules = 100'000;

} // namespace metajit

#endif
