//===- Characters.h - The insides of literals and classes -------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_COMMON_CHARACTERS_H
#define METAJIT_FRONTEND_COMMON_CHARACTERS_H

#include "Frontend/Common/Scanner.h"
#include "IR/Builder.h"

#include <optional>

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

/// The members of a class, as they are read.
class ClassReader {
public:
  /// \p Read reads one character in the notation's way.
  ClassReader(Scanner &In, Character (*Read)(Scanner &), bool Bytes)
      : In(In), Read(Read), Bytes(Bytes) {}

  /// Reads a character, a range such as `a-z`, or a set such as `\d` or
  /// `\p{L}`.
  void readMember();
  void add(const CharSet &Set) { Sets.add(Set); }
  CharSet finish();

private:
  std::optional<CharSet> readSet();
  CharSet readProperty(std::uint32_t Begin);

  Scanner &In;
  Character (*Read)(Scanner &);
  bool Bytes;
  std::vector<CharSet::Range> Ranges;
  CharSet Sets;
};

/// The ASCII class that POSIX calls \p Name, or `ascii` or `word`.
std::optional<CharSet> namedClass(std::string_view Name);

/// The class \p Chars. If \p Written names a Unicode property, messages show
/// that text and not the members.
ir::ExprRef lowerClass(ir::Builder &B, const CharSet &Chars,
                       SourceRange Written);
/// As Builder::literal, but with \p IgnoreCase a letter beyond ASCII matches
/// all that have its simple case folding.
ir::ExprRef foldedLiteral(ir::Builder &B, std::string_view Text,
                          bool IgnoreCase);

/// Throws LoadError if a word processor's quote stands here.
void rejectTypographicQuote(Scanner &In);

} // namespace metajit::frontend

#endif
