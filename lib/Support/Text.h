//===- Text.h - ASCII tests, and users' text in messages --------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_TEXT_H
#define METAJIT_SUPPORT_TEXT_H

#include "metajit/Diagnostic.h"

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace metajit {

// Unlike <cctype>, these do not depend on the host program's locale.
constexpr bool isDigit(char32_t C) { return C >= '0' && C <= '9'; }
constexpr bool isUpper(char32_t C) { return C >= 'A' && C <= 'Z'; }
constexpr bool isLower(char32_t C) { return C >= 'a' && C <= 'z'; }
constexpr bool isLetter(char32_t C) { return isUpper(C) || isLower(C); }
constexpr bool isAlnum(char32_t C) { return isLetter(C) || isDigit(C); }
constexpr bool isSpace(char32_t C) { return C == ' ' || (C >= 9 && C <= 13); }
constexpr char toUpper(char C) { return isLower(C) ? char(C - 32) : C; }
constexpr char toLower(char C) { return isUpper(C) ? char(C + 32) : C; }
std::string toUpper(std::string_view Text);
std::string toLower(std::string_view Text);

/// Whether a reader cannot see \p C, or cannot tell it from a plain space.
bool isInvisible(char32_t C);
/// As "U+00A0".
std::string codePointName(char32_t C);

/// Whether \p Byte is part of a word, for a message that knows no better.
constexpr bool isWordByte(char Byte) {
  return isAlnum(Byte) || Byte == '_' || Byte & 0x80;
}
/// Where the white space that ends at \p Offset in \p Text begins.
std::size_t startOfSpace(std::string_view Text, std::size_t Offset);

/// \p Text in quotes, with escapes, and cut short if long. The quotes are
/// single, unless only double ones keep it readable.
std::string quote(std::string_view Text);
/// The word or character that \p Rest starts with.
std::string_view firstWord(std::string_view Rest);
/// What a message says was found at the start of \p Rest: a word or character
/// in quotes, the name of an invisible one, "end of line" or "end of input".
std::string describeFound(std::string_view Rest);
/// "a", "a or b", "a, b or c".
std::string joinAlternatives(std::span<const std::string> Items);
/// The same for what a syntax error expected, cut short if it is long.
std::string joinExpected(std::vector<std::string> Names);
/// The number of typos between two words, where a swap of neighbours is one and
/// case is free; or nothing, if \p Typed is no likely typo for \p Meant.
std::optional<std::size_t> countTypos(std::string_view Typed,
                                      std::string_view Meant);
/// "; did you mean 'x'?" for the candidate nearest to \p Name, or "".
std::string didYouMean(std::string_view Name,
                       std::span<const std::string> Candidates);

/// The escape sequence for one character in a JSON string.
class JsonEscape {
public:
  /// It is `\u` and four digits, unless \p C is among \p Short. Those must have
  /// a sequence of two characters, such as `\n`.
  explicit JsonEscape(unsigned char C, std::string_view Short = AllShort) {
    constexpr std::string_view Hex = "0123456789abcdef";
    if (Short.find(char(C)) != Short.npos)
      Bytes = {'\\', "\"\\nrtbf"[AllShort.find(char(C))]};
    else
      Bytes = {'\\', 'u', '0', '0', Hex[C >> 4], Hex[C & 15]};
  }
  std::string_view text() const {
    return {Bytes.data(), Bytes[1] == 'u' ? Bytes.size() : 2};
  }

private:
  static constexpr std::string_view AllShort = "\"\\\n\r\t\b\f";
  std::array<char, 6> Bytes;
};

/// Appends \p Text as the inside of a JSON string. Bytes that are not ASCII are
/// copied.
void appendJsonEscaped(std::string &Out, std::string_view Text);
constexpr bool needsJsonEscape(char C) {
  return static_cast<unsigned char>(C) < 0x20 || C == '"' || C == '\\';
}

} // namespace metajit

#endif
