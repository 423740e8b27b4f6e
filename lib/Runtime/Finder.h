//===- Finder.h - Where a match may start -----------------------*- C++ -*-===//
//
// A Pattern gives a set of bytes for each of a few positions in a row. Its
// three rarest sets are tested a vector at a time, and the others only
// where those agree. A Finder has one pattern for the start of a match. It may
// have a second for a rarer part further in, the anchor, and then looks for
// that first:
//
//   [a-z]+ '@example.'       ... to ann@example.org
//                                   ^--^ the anchor, and back over [a-z]
//
// What lies beyond the end of the text fits any set, as more text may come.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_FINDER_H
#define METAJIT_RUNTIME_FINDER_H

#include "Support/CharSet.h"
#include "Support/Members.h"

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace metajit {

class Pattern {
public:
  static constexpr std::size_t MaxSize = 8;

  /// With no \p Sets it fits everywhere.
  explicit Pattern(std::span<const ByteSet> Sets);
  Pattern() = default;

  /// A guess at the share of positions in ordinary text at which it fits.
  double frequency() const { return Frequency; }
  /// The first position before \p Stop at which it fits, or else \p Stop. The
  /// text goes on to \p End.
  const char *find(const char *Pos, const char *Stop, const char *End) const;

private:
  /// For each low nibble, bit n says that the set has the byte with the high
  /// nibble n. One flag stands for all bytes beyond ASCII.
  struct Probe {
    std::array<std::uint8_t, 16> Low{};
    bool HasHigh = false;
    std::size_t Offset = 0;

    friend METAJIT_MEMBERS(Probe, Low, HasHigh, Offset)
  };

  bool fits(const char *Pos, const char *End) const;
  const char *skipBlocks(const char *Pos, const char *Stop,
                         const char *End) const;

  /// For each byte, bit n says that set n lacks it.
  std::array<std::uint8_t, 256> Misfits{};
  std::array<Probe, 3> Probes;
  std::size_t Size = 0;
  double Frequency = 1;

  friend METAJIT_MEMBERS(Pattern, Misfits, Probes, Size, Frequency)
};

struct Finder {
  /// One pass over one text, which remembers the anchor that it has found.
  class Cursor {
  public:
    Cursor(const Finder &For, const char *End) : For(For), End(End) {}
    /// The first position from \p Pos on at which a match may start, or the
    /// end. \p Pos must not be less than at the call before.
    const char *next(const char *Pos);

  private:
    const Finder &For;
    const char *End, *AnchorAt = nullptr;
  };

  Pattern Head;
  std::optional<Pattern> Anchor;
  /// The bytes that a match may have before its anchor, and how many.
  ByteSet Lead;
  std::size_t MaxLead = SIZE_MAX;

  friend METAJIT_MEMBERS(Finder, Head, Anchor, Lead, MaxLead)
};

} // namespace metajit

#endif
