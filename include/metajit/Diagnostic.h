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

  /// The message as Clang would print it, with a final line end. It holds no
  /// control character from a grammar or an input.
  std::string format(bool Color = false) const;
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
    static const Diagnostics None;
    return *this ? None : std::get<1>(Content);
  }

private:
  std::variant<T, Diagnostics> Content;
};

} // namespace metajit

#endif
