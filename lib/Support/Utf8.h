//===- Utf8.h - Checking, reading and writing UTF-8 -------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_UTF8_H
#define METAJIT_SUPPORT_UTF8_H

#include <cstddef>
#include <string>
#include <string_view>

namespace metajit {

constexpr char32_t MaxCodePoint = 0x10FFFF;
constexpr std::string_view ByteOrderMark = "\xEF\xBB\xBF";

constexpr bool isContinuation(char Byte) { return (Byte & 0xC0) == 0x80; }
constexpr bool isSurrogate(char32_t C) { return C >= 0xD800 && C <= 0xDFFF; }

struct DecodedChar {
  /// The code point, or the first byte where the text is not valid.
  char32_t Value;
  /// In bytes; 1 where the text is not valid.
  unsigned Size;
  bool Valid;
};

/// The first character of \p Text, which must not be empty.
DecodedChar decodeUtf8(std::string_view Text);
/// The last character of \p Text, which must not be empty; with \p Bytes, its
/// last byte.
inline char32_t lastCharacter(std::string_view Text, bool Bytes) {
  std::size_t At = Text.size() - 1;
  while (!Bytes && At && isContinuation(Text[At]))
    --At;
  return decodeUtf8(Text.substr(At)).Value;
}
void appendUtf8(std::string &Out, char32_t C);
std::size_t countCodePoints(std::string_view Text);

/// How many bytes at the start of \p Text could begin one character. Where
/// that character is not valid, the Unicode standard calls them its maximal
/// subpart, and has one U+FFFD stand for them.
std::size_t sizeOfBeginning(std::string_view Text);

/// The offset of the first character that is not valid UTF-8, or npos.
std::size_t findInvalidUtf8(std::string_view Text);

} // namespace metajit

#endif
