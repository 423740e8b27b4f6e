//===- Finder.cpp - Where a match may start -------------------------------===//

#include "Runtime/Finder.h"
#include "Support/Simd.h"

#include <algorithm>
#include <numeric>
#include <string_view>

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
  for (std::size_t I = 0; Size && I < Probes.size(); ++I) {
    Probe &P = Probes[I];
    P.Offset = Rarest[I % Size];
    forEachByte(Sets[P.Offset] & byteRange(0, 127),
                [&](unsigned Byte) { P.Low[Byte % 16] |= 1U << Byte / 16; });
    P.HasHigh = (Sets[P.Offset] & byteRange(128, 255)).any();
    if (I < Size)
      Frequency *= std::min(Shares[P.Offset], 1.0);
  }
}

inline bool Pattern::fits(const char *Pos, const char *End) const {
  std::size_t Count = std::min<std::size_t>(Size, End - Pos);
  for (std::size_t I = 0; I < Count; ++I)
    if (Misfits[static_cast<unsigned char>(Pos[I])] >> I & 1)
      return false;
  return true;
}

#ifdef METAJIT_SIMD
/// Stops where the pattern fits, at or past \p Stop, or near the end.
METAJIT_SIMD const char *Pattern::skipBlocks(const char *Pos, const char *Stop,
                                             const char *End) const {
  using namespace simd;
  static constexpr std::uint8_t BitOfNibble[16] = {1, 2, 4, 8, 16, 32, 64, 128};
  const Table Bits(BitOfNibble);
  Table Low[3];
  Bytes High[3];
#pragma GCC unroll 3
  for (std::size_t I = 0; I < 3; ++I) {
    Low[I] = Table(Probes[I].Low.data());
    High[I] = splat(Probes[I].HasHigh ? 0xFF : 0);
  }
  for (; Pos < Stop && End - Pos >= std::ptrdiff_t(Width + MaxSize);
       Pos += Width) {
    // A window is in the cache, as its encoding has just been checked. So this
    // loop has time to fetch the next one, which is a hint and cannot fault.
    constexpr std::uintptr_t Ahead = 1 << 16;
    __builtin_prefetch(reinterpret_cast<const void *>(
                           reinterpret_cast<std::uintptr_t>(Pos) + Ahead),
                       /*rw=*/0, /*locality=*/2);
    Bytes Misses{};
#pragma GCC unroll 3
    for (std::size_t I = 0; I < 3; ++I) {
      Bytes Text = load(Pos + Probes[I].Offset);
      // A table gives 0 for a byte beyond ASCII. Only the top bit of each byte
      // of Misses counts, and such a byte has that bit itself.
      Bytes Members = Low[I].byLowNibble(Text) & Bits.byHighNibble(Text);
      Misses |= Bytes(Members == 0) & ~(Text & High[I]);
    }
    for (Places Hits = ~Places(Misses); Hits; Hits.dropFirst())
      if (const char *At = Pos + Hits.first(); fits(At, End))
        return At;
  }
  return Pos;
}
#endif

const char *Pattern::find(const char *Pos, const char *Stop,
                          const char *End) const {
  // The text before an anchor mostly fits at once.
  if (Pos < Stop && fits(Pos, End))
    return Pos;
#ifdef METAJIT_SIMD
  if (Size && simd::isAvailable())
    Pos = skipBlocks(Pos, Stop, End);
#endif
  while (Pos < Stop && !fits(Pos, End))
    ++Pos;
  return std::min(Pos, Stop);
}

const char *Finder::Cursor::next(const char *Pos) {
  if (!For.Anchor)
    return For.Head.find(Pos, End, End);
  while (Pos < End) {
    if (!AnchorAt || AnchorAt < Pos) {
      AnchorAt = For.Anchor->find(Pos, End, End);
      const char *Earliest =
          AnchorAt - std::min<std::size_t>(AnchorAt - Pos, For.MaxLead);
      for (Pos = AnchorAt;
           Pos > Earliest && For.Lead[static_cast<unsigned char>(Pos[-1])];)
        --Pos;
    }
    const char *Stop = AnchorAt + (AnchorAt < End);
    Pos = For.Head.find(Pos, Stop, End);
    if (Pos < Stop)
      break;
  }
  return Pos;
}
