//===- Characters.h - The insides of literals and classes -------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_COMMON_CHARACTERS_H
#define METAJIT_FRONTEND_COMMON_CHARACTERS_H

#include "Frontend/Common/Scanner.h"
#include "Support/CharSet.h"

namespace metajit::frontend {

struct Character {
  char32_t Code;
  /// It was written as a number, which stands for a byte where the input has no
  /// encoding.
  bool MayBeByte = false;

  void appendTo(std::string &Text, bool Bytes) const;
};

// In these, \p Begin is the offset of the backslash, quote or bracket.

/// From \p Least to \p Most digits, as a code point.
char32_t readDigits(Scanner &In, unsigned Base, unsigned Least, unsigned Most,
                    std::uint32_t Begin);
/// One of \p Allowed. A letter stands for the control character that it does in
/// C, and anything else for itself.
char32_t readNamedEscape(Scanner &In, std::string_view Allowed,
                         std::uint32_t Begin);
[[noreturn]] void failUnclosed(Scanner &In, std::uint32_t Begin,
                               std::string_view What);

/// Adds one character, or a range such as `a-z`, to \p Members.
void readRange(Scanner &In, Character (*Read)(Scanner &), bool Bytes,
               CharSet &Members);

/// Throws LoadError if a word processor's quote stands here.
void rejectTypographicQuote(Scanner &In);

} // namespace metajit::frontend

#endif
