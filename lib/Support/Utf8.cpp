//===- Utf8.cpp - Checking, reading and writing UTF-8 ---------------------===//
//
// Every input is checked before it is parsed, so the check must be much faster
// than any grammar. Vectors pass over blocks that are valid, but cannot say
// where a fault is. So a plain loop takes over at the first batch that has one,
// and also does the first three bytes and the tail, which vectors cannot read.
//
//===----------------------------------------------------------------------===//

#include "Support/Utf8.h"
#include "Support/Simd.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

using namespace metajit;

DecodedChar metajit::decodeUtf8(std::string_view Text) {
  auto Lead = static_cast<unsigned char>(Text[0]);
  if (Lead < 0x80)
    return {Lead, 1, true};
  const DecodedChar Invalid{Lead, 1, false};
  unsigned Size = Lead >= 0xF0 ? 4 : Lead >= 0xE0 ? 3 : 2;
  if (Lead < 0xC2 || Lead > 0xF4 || Size > Text.size())
    return Invalid;
  char32_t C = Lead & (0x7F >> Size);
  for (unsigned I = 1; I < Size; ++I) {
    if (!isContinuation(Text[I]))
      return Invalid;
    C = C << 6 | (Text[I] & 0x3F);
  }
  constexpr char32_t Least[] = {0, 0, 0x80, 0x800, 0x10000};
  if (C < Least[Size] || C > MaxCodePoint || isSurrogate(C))
    return Invalid;
  return {C, Size, true};
}

void metajit::appendUtf8(std::string &Out, char32_t C) {
  if (C < 0x80) {
    Out += static_cast<char>(C);
    return;
  }
  int Following = C < 0x800 ? 1 : C < 0x10000 ? 2 : 3;
  Out += static_cast<char>(0xFF80 >> Following | C >> 6 * Following);
  while (Following--)
    Out += static_cast<char>(0x80 | (C >> 6 * Following & 0x3F));
}

std::size_t metajit::countCodePoints(std::string_view Text) {
  // Blocks of a fixed size let the compiler count with vector instructions.
  constexpr std::size_t Block = 32;
  std::size_t Count = 0;
  for (; Text.size() >= Block; Text.remove_prefix(Block)) {
    std::uint8_t InBlock = 0;
    for (std::size_t I = 0; I < Block; ++I)
      InBlock += !isContinuation(Text[I]);
    Count += InBlock;
  }
  for (char Byte : Text)
    Count += !isContinuation(Byte);
  return Count;
}

std::size_t metajit::sizeOfBeginning(std::string_view Text) {
  // A second byte may be limited to the low or the high end of its range. So if
  // any bytes complete a character, the lowest or the highest continuation
  // does.
  for (std::size_t Size = std::min<std::size_t>(Text.size(), 4); Size; --Size)
    for (char Filler : {'\x80', '\xBF'}) {
      std::string Whole(Text.substr(0, Size));
      Whole.resize(4, Filler);
      if (DecodedChar C = decodeUtf8(Whole); C.Valid && C.Size >= Size)
        return Size;
    }
  return 0;
}

#ifdef METAJIT_SIMD
/// Non-zero where one of the bytes at \p At cannot follow the three before
/// it. The method is Keiser and Lemire's ("Validating UTF-8 in less than one
/// instruction per byte"): each of three nibbles of a pair of bytes gives the
/// faults it is consistent with, and a fault that all three allow is real.
METAJIT_SIMD static inline simd::Bytes findFaults(const char *At) {
  enum : std::uint8_t {
    Short = 1,  // A lead byte with no continuation.
    Stray = 2,  // A continuation after ASCII.
    Long3 = 4,  // E0 80..9F
    Large = 8,  // F4..FF 90..BF
    Half = 16,  // ED A0..BF, a surrogate.
    Long2 = 32, // C0..C1
    Edge4 = 64, // F0 80..8F and F5..FF 80..8F
    Pair = 128, // Two continuations, right only inside a long character.
    Any = Short | Stray | Pair,
    High = Any | Large | Edge4,
    Tail = Stray | Pair | Long2,
  };
  // clang-format off
  static constexpr std::uint8_t FirstHigh[16] = {
      Stray, Stray, Stray, Stray, Stray, Stray, Stray, Stray,
      Pair, Pair, Pair, Pair,
      Short | Long2, Short, Short | Long3 | Half, Short | Large | Edge4};
  static constexpr std::uint8_t FirstLow[16] = {
      Any | Long2 | Long3 | Edge4, Any | Long2, Any, Any, Any | Large,
      High, High, High, High, High, High, High, High, High | Half, High, High};
  static constexpr std::uint8_t SecondHigh[16] = {
      Short, Short, Short, Short, Short, Short, Short, Short,
      Tail | Long3 | Edge4, Tail | Long3 | Large,
      Tail | Half | Large, Tail | Half | Large,
      Short, Short, Short, Short};
  // clang-format on
  using namespace simd;
  Bytes First = load(At - 1);
  Bytes Faults = Table(FirstHigh).byHighNibble(First) &
                 Table(FirstLow).byLowNibble(First & 0x0F) &
                 Table(SecondHigh).byHighNibble(load(At));
  // The top bit is set two bytes after a lead from E0 on, and three after one
  // from F0 on. Those are just the places where Pair is right, so it cancels.
  Bytes MustPair =
      excess(load(At - 2), splat(0x60)) | excess(load(At - 3), splat(0x70));
  return Faults ^ (MustPair & 0x80);
}

/// Passes over whole valid blocks from \p At, which is at least 3, and returns
/// the start of a character from which to go on.
METAJIT_SIMD static std::size_t skipValidBlocks(std::string_view Text,
                                                std::size_t At) {
  // Whether a block is all ASCII is hard to guess in mixed text. So those that
  // are not are first marked in a word, with no branch, and then checked.
  constexpr std::size_t BlockSize = 64, BatchSize = 64;
  while (std::size_t Count =
             std::min((Text.size() - At) / BlockSize, BatchSize)) {
    const char *Last = &Text[At] + (Count - 1) * BlockSize;
    std::uint64_t Mixed = 0;
    for (const char *Block = &Text[At]; Block <= Last; Block += BlockSize) {
      simd::prefetch(Block, BatchSize * BlockSize);
      simd::Bytes All = simd::load(Block - 3);
#pragma GCC unroll 4
      for (std::size_t I = 0; I < BlockSize; I += simd::Width)
        All |= simd::load(Block + I);
      Mixed = 2 * Mixed + simd::hasTopBit(All);
    }
    simd::Bytes Faults{};
    for (; Mixed; Mixed &= Mixed - 1) {
      const char *Block = Last - std::countr_zero(Mixed) * BlockSize;
#pragma GCC unroll 4
      for (std::size_t I = 0; I < BlockSize; I += simd::Width)
        Faults |= findFaults(Block + I);
    }
    if (!simd::isZero(Faults))
      break;
    At += Count * BlockSize;
  }
  // The last character before this point may be cut short.
  do
    --At;
  while (isContinuation(Text[At]));
  return At;
}
#endif

/// Checks the characters that start in [At, Stop), and returns where that ends.
static std::size_t skipValid(std::string_view Text, std::size_t At,
                             std::size_t Stop) {
  while (At < Stop) {
    std::uint64_t Word;
    if (At + sizeof Word <= Text.size()) {
      std::memcpy(&Word, Text.data() + At, sizeof Word);
      if (!(Word & 0x8080808080808080)) {
        At += sizeof Word;
        continue;
      }
    }
    if (!(Text[At] & 0x80)) {
      ++At;
      continue;
    }
    DecodedChar C = decodeUtf8({Text.data() + At, Text.size() - At});
    if (!C.Valid)
      break;
    At += C.Size;
  }
  return At;
}

std::size_t metajit::findInvalidUtf8(std::string_view Text) {
  std::size_t At = 0;
#ifdef METAJIT_SIMD
  if (Text.size() >= 128 && simd::isAvailable()) {
    At = skipValid(Text, 0, 3);
    if (At >= 3)
      At = skipValidBlocks(Text, At);
  }
#endif
  At = skipValid(Text, At, Text.size());
  return At == Text.size() ? std::string_view::npos : At;
}
