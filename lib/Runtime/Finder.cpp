//===- Finder.cpp - Where a match may start -------------------------------===//

#include "Runtime/Finder.h"
#include "Support/Simd.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <string_view>
#include <vector>

using namespace metajit;

/// A rough share of \p Byte in logs, source code and prose. A bad guess costs
/// only speed.
static double frequencyOfByte(unsigned Byte) {
  auto IsIn = [Byte](std::string_view Bytes) {
    return Bytes.find(static_cast<char>(Byte)) != std::string_view::npos;
  };
  if (Byte == ' ')
    return 0.12;
  if (IsIn("etaoinsr"))
    return 0.04;
  if (IsIn("0123456789hldcump.,\n"))
    return 0.015;
  if (IsIn("fgwybv:-/\"_=()"))
    return 0.008;
  return Byte > ' ' && Byte < 127 ? 0.002 : 0.0005;
}

Pattern::Pattern(std::span<const ByteSet> Sets)
    : Size(std::min(Sets.size(), MaxSize)) {
  std::vector<double> Shares(Size);
  for (std::size_t I = 0; I < Size; ++I)
    for (unsigned Byte = 0; Byte < 256; ++Byte) {
      if (Sets[I][Byte])
        Shares[I] += frequencyOfByte(Byte);
      else
        Misfits[Byte] |= 1U << I;
    }
  std::vector<std::size_t> Rarest(Size);
  std::iota(Rarest.begin(), Rarest.end(), 0);
  std::ranges::stable_sort(Rarest, {},
                           [&](std::size_t I) { return Shares[I]; });
  for (std::size_t I = 0; Size && I < Filters.size(); ++I) {
    Filter &F = Filters[I];
    F.Offset = Rarest[I % Size];
    forEachByte(Sets[F.Offset] & byteRange(0, 127),
                [&](unsigned Byte) { F.Low[Byte % 16] |= 1U << Byte / 16; });
    F.HasHigh = (Sets[F.Offset] & byteRange(128, 255)).any();
    while (F.First < 255 && !Sets[F.Offset][F.First])
      ++F.First;
    if (I < Size)
      Frequency *= std::min(Shares[F.Offset], 1.0);
    // Two bytes are quicker to test than three sets. But a false hit costs as
    // much as scanning some thousands of bytes, so the pair must be that rare.
    if (I == 1)
      HasRarePair = Frequency < 1.0 / 4000 && Sets[F.Offset].count() == 1 &&
                    Sets[Filters[0].Offset].count() == 1;
  }
}

inline bool Pattern::fits(const char *Pos, const char *End) const {
  unsigned Misses = 0;
  auto Test = [&](std::size_t I) {
    Misses |= Misfits[static_cast<unsigned char>(Pos[I])] >> I;
  };
  if (End - Pos >= std::ptrdiff_t(MaxSize)) [[likely]] {
#pragma GCC unroll 8
    for (std::size_t I = 0; I < MaxSize; ++I)
      Test(I);
  } else {
    for (std::size_t I = 0; Pos + I != End; ++I)
      Test(I);
  }
  return !(Misses & 1);
}

constexpr std::size_t BlockSize = 64;

#ifdef METAJIT_SIMD
METAJIT_SIMD Pattern::Tested Pattern::testPairs(const char *Pos,
                                                const char *Stop) const {
  using namespace simd;
  const Bytes First = splat(Filters[0].First), Second = splat(Filters[1].First);
  for (;; Pos += BlockSize) {
    prefetch(Pos, 32 * BlockSize);
    Block Hits;
    Bytes Any{};
#pragma GCC unroll 4
    for (std::size_t I = 0; I < std::size(Hits); ++I) {
      const char *Part = Pos + I * Width;
      Hits[I] = Bytes(load(Part + Filters[0].Offset) == First) &
                Bytes(load(Part + Filters[1].Offset) == Second);
      Any |= Hits[I];
    }
    if (hasTopBit(Any) || Pos + BlockSize >= Stop) [[unlikely]]
      return {Pos, topBits(Hits)};
  }
}

METAJIT_SIMD Pattern::Tested Pattern::testSets(const char *Pos,
                                               const char *Stop) const {
  using namespace simd;
  static constexpr std::uint8_t BitOfNibble[16] = {1, 2, 4, 8, 16, 32, 64, 128};
  const Table Bits(BitOfNibble);
  Table Low[3];
  Bytes High[3];
#pragma GCC unroll 3
  for (std::size_t I = 0; I < 3; ++I) {
    Low[I] = Table(Filters[I].Low.data());
    High[I] = splat(Filters[I].HasHigh ? 0xFF : 0);
  }
  for (;; Pos += BlockSize) {
    Block Misses{};
#pragma GCC unroll 4
    for (std::size_t Part = 0; Part < std::size(Misses); ++Part)
#pragma GCC unroll 3
      for (std::size_t I = 0; I < 3; ++I) {
        Bytes Text = load(Pos + Part * Width + Filters[I].Offset);
        // A table gives 0 for a byte beyond ASCII. Only the top bit of each
        // byte of Misses counts, and such a byte has that bit itself.
        Bytes Members = Low[I].byLowNibble(Text) & Bits.byHighNibble(Text);
        Misses[Part] |= Bytes(Members == 0) & ~(Text & High[I]);
      }
    if (std::uint64_t Hits = ~topBits(Misses); Hits || Pos + BlockSize >= Stop)
      return {Pos, Hits};
  }
}
#endif

[[gnu::always_inline]] inline const char *
Pattern::Cursor::find(const Pattern &Wanted, const char *Pos,
                      const char *Stop) {
#ifdef METAJIT_SIMD
  constexpr std::ptrdiff_t Reach = BlockSize + MaxSize;
  while (Pos < Stop) {
    std::size_t Offset = reinterpret_cast<std::uintptr_t>(Pos) - Block;
    if (Offset >= BlockSize) {
      if (End - Pos <= Reach || !Wanted.Size || !simd::isAvailable())
        break;
      const char *Last = std::min(Stop, End - Reach);
      Tested Next = Wanted.HasRarePair ? Wanted.testPairs(Pos, Last)
                                       : Wanted.testSets(Pos, Last);
      Pos = Next.Block;
      Block = reinterpret_cast<std::uintptr_t>(Pos);
      Hits = Next.Hits;
      Offset = 0;
    }
    for (std::uint64_t Left = Hits >> Offset; Left; Left &= Left - 1)
      if (const char *At = Pos + std::countr_zero(Left); Wanted.fits(At, End))
        return std::min(At, Stop);
    Pos += BlockSize - Offset;
  }
#endif
  while (Pos < Stop && !Wanted.fits(Pos, End))
    ++Pos;
  return std::min(Pos, Stop);
}

/// Goes back from the anchor over the bytes of Lead, but not past \p Earliest.
inline const char *Finder::Cursor::startOfLead(const char *Earliest) const {
  auto IsLead = [this](char Byte) -> unsigned {
    return For.Lead[static_cast<unsigned char>(Byte)];
  };
  // The length is hard to guess, so several bytes are taken with one branch.
  constexpr int Step = 8;
  const char *Pos = AnchorAt;
  for (; Pos - Earliest >= Step; Pos -= Step) {
    unsigned Inside = 0;
#pragma GCC unroll 8
    for (int I = Step; I; --I)
      Inside = 2 * Inside + IsLead(Pos[-I]);
    if (int Count = std::countr_one(Inside); Count < Step)
      return Pos - Count;
  }
  while (Pos > Earliest && IsLead(Pos[-1]))
    --Pos;
  return Pos;
}

const char *Finder::Cursor::next(const char *Pos) {
  if (!For.Anchor)
    return Heads.find(For.Head, Pos, End);
  while (Pos < End) {
    if (!AnchorAt || AnchorAt < Pos) {
      AnchorAt = Anchors.find(*For.Anchor, Pos, End);
      Pos = startOfLead(AnchorAt -
                        std::min<std::size_t>(AnchorAt - Pos, For.MaxLead));
    }
    // The text before an anchor mostly fits at once.
    if (For.Head.fits(Pos, End))
      break;
    const char *Stop = AnchorAt + (AnchorAt < End);
    Pos = Heads.find(For.Head, Pos, Stop);
    if (Pos < Stop)
      break;
  }
  return Pos;
}
