//===- ShortText.h - Names and numbers as vectors ---------------*- C++ -*-===//
//
// The length of a name is hard to guess, so a loop over its bytes, or a branch
// on its length, costs more than the work does. Where the bytes after a short
// text may be read too, it is handled as one vector, and a number of up to
// eight digits as one word.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_SHORTTEXT_H
#define METAJIT_RUNTIME_SHORTTEXT_H

#include "Runtime/Lexicon.h"

#include <bit>
#include <cstring>
#include <optional>

namespace metajit {

using ShortText = std::uint8_t __attribute__((vector_size(16)));

/// \p Text with zeros after it. It must pass Machine::isShort.
inline ShortText loadShort(std::string_view Text) {
  ShortText Bytes, Mask;
  std::memcpy(&Bytes, Text.data(), sizeof(Bytes));
  std::memcpy(&Mask, &Lexicon::PrefixMasks[Lexicon::Window - Text.size()],
              sizeof(Mask));
  return Bytes & Mask;
}

inline ShortText upperCaseOf(ShortText Text) {
  return Text - (ShortText(ShortText(Text - 'a') < 26) & ('a' - 'A'));
}

constexpr bool HasShortNumbers = std::endian::native == std::endian::little;
constexpr std::size_t MaxShortDigits = 8;
constexpr std::uint32_t MaxShortNumber = 99'999'999;
constexpr std::uint64_t InEachByte = 0x0101010101010101;

/// The value of \p Digits, if they are such. There must be from 1 to
/// MaxShortDigits of them, and they must pass Machine::isShort.
inline std::optional<std::uint32_t> readShortNumber(std::string_view Digits) {
  std::uint64_t Word;
  std::memcpy(&Word, Digits.data(), sizeof(Word));
  // What follows the digits drops out, and leading zeros come in.
  Word = (Word ^ '0' * InEachByte) << 8 * (MaxShortDigits - Digits.size());
  if (((Word + (127 - 9) * InEachByte) | Word) & 128 * InEachByte)
    return std::nullopt;
  // Each step joins neighbours: 1 2 3 4 5 6 7 8, 12 34 56 78, 1234 5678.
  Word = (Word * 10 + (Word >> 8)) & 0x00FF00FF00FF00FF;
  Word = (Word * 100 + (Word >> 16)) & 0x0000FFFF0000FFFF;
  return static_cast<std::uint32_t>(Word * 10000 + (Word >> 32));
}

/// The reverse. It writes MaxShortDigits bytes, and returns how many count.
inline std::size_t spellShortNumber(std::uint32_t Number, char *To) {
  std::uint64_t Word = Number / 10000 | std::uint64_t(Number % 10000) << 32;
  // These multiplications divide each part by 100, and then by 10.
  std::uint64_t High = (Word * 10486 >> 20) & 0x0000007F0000007F;
  Word = High | (Word - High * 100) << 16;
  High = (Word * 103 >> 10) & 0x000F000F000F000F;
  Word = High | (Word - High * 10) << 8;
  std::size_t Zeros = std::countr_zero(Word | std::uint64_t(1) << 56) / 8;
  Word = (Word | '0' * InEachByte) >> 8 * Zeros;
  std::memcpy(To, &Word, sizeof(Word));
  return MaxShortDigits - Zeros;
}

} // namespace metajit

#endif
