//===- Diagnostic.h - Errors and warnings as values -------------*- C++ -*-===//

#ifndef METAJIT_DIAGNOSTIC_H
#define METAJIT_DIAGNOSTIC_H

#include "metajit/Export.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace metajit {

enum class Severity { Error, Warning, Note };

/// What a diagnostic is about. Later releases may add kinds.
enum class DiagnosticKind {
  Other,
  /// A mistake in a grammar, or a likely one.
  Grammar,
  /// The input does not fit the grammar, or the grammar refuses it by `.ERROR`.
  Syntax,
  /// An action failed, as by dividing by zero.
  Action,
  /// The input is not valid in its encoding.
  Encoding,
  /// The run reached MaxDepth, MaxSteps, MaxMemory or Timeout of its Limits.
  DepthLimit,
  StepLimit,
  MemoryLimit,
  TimeLimit,
  /// The input has 4 GB or more.
  SizeLimit,
  Cancelled
};

/// One thing that would fit at some place in an input.
struct ExpectedItem {
  enum KindType {
    /// Text that must stand there as it is.
    Literal,
    /// A token rule, a class of characters, or the end of the input.
    Token,
    /// A rule that has a name for messages.
    Rule
  } Kind = Literal;
  /// The text of a literal, and otherwise the name.
  std::string Text = {};
  /// As messages spell it: a literal is in quotes, with escapes.
  std::string Spelling = {};

  bool operator==(const ExpectedItem &) const = default;
};

/// A message about a place in a grammar or an input. It owns its text.
struct METAJIT_API Diagnostic {
  Severity Level = Severity::Error;
  std::string Message;
  /// The name of the grammar or input; empty where there is none.
  std::string File;
  /// From 1, or 0 where the message has no place. Columns count code points.
  std::size_t Line = 0, Column = 0;
  /// The bytes that the message is about.
  std::size_t Offset = 0, Length = 0;
  /// The line, cut short if long, and a line that puts a caret under the place.
  std::string Excerpt, Caret;

  DiagnosticKind Kind = DiagnosticKind::Other;
  /// For a syntax error, the word or character that does not fit. It is empty
  /// at the end of the input. For an error of encoding, the encoding that the
  /// input seems to have, if any.
  std::string Found = {};
  /// All that would have fitted there, in the order of the grammar. Message may
  /// only sum it up.
  std::vector<ExpectedItem> ExpectedItems = {};

  /// Whether it tells of a limit that was reached.
  bool isLimit() const {
    return Kind >= DiagnosticKind::DepthLimit &&
           Kind <= DiagnosticKind::SizeLimit;
  }

  /// The message as Clang would print it, with a final line end. It holds no
  /// control character from a grammar or an input.
  std::string format(bool Color = false) const;
  /// The message as one line of JSON, with a final line end.
  std::string json() const;
};

using Diagnostics = std::vector<Diagnostic>;

/// \p Text with invisible characters as `<U+001B>`, and bytes that are not
/// UTF-8 as `<FF>`, so that it is safe on a terminal.
METAJIT_API std::string printable(std::string_view Text);

/// A value, or the diagnostics that say why there is none.
template <typename T> class [[nodiscard]] Expected {
public:
  Expected(T Value) : Content(std::move(Value)) {}
  Expected(Diagnostics Errors) : Content(std::move(Errors)) {}

  explicit operator bool() const { return Content.index() == 0; }

  /// These throw std::bad_variant_access where there is no value.
  T &operator*() & { return std::get<0>(Content); }
  const T &operator*() const & { return std::get<0>(Content); }
  T operator*() && { return std::get<0>(std::move(Content)); }
  T *operator->() { return &std::get<0>(Content); }
  const T *operator->() const { return &std::get<0>(Content); }

  /// Empty where there is a value.
  const Diagnostics &error() const {
    static const Diagnostics &None = *new Diagnostics;
    return *this ? None : std::get<1>(Content);
  }

private:
  std::variant<T, Diagnostics> Content;
};

} // namespace metajit

#endif
