//===- Finder.h - Where a match may start -----------------------*- C++ -*-===//
//
// A Pattern gives a set of bytes for each of a few positions in a row. Its
// rarest sets are tested 64 positions at a time, and the others only where
// those agree. A Finder has one pattern for the start of a match. It may have a
// second for a rarer part further in, the anchor, and then looks for that
// first:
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

namespace metajit {

class Pattern {
public:
  static constexpr std::size_t MaxSize = 8;

  /// With no \p Sets it fits everywhere.
  explicit Pattern(std::span<const ByteSet> Sets);
  Pattern() = default;

  /// A guess at the share of positions in ordinary text at which it fits.
  double frequency() const { return Frequency; }

  /// One pass over one text, which remembers the block that it has tested.
  class Cursor {
  public:
    explicit Cursor(const char *End) : End(End) {}
    /// The first position from \p Pos on and before \p Stop at which \p Wanted
    /// fits, or else \p Stop. It must be the same pattern at each call.
    const char *find(const Pattern &Wanted, const char *Pos, const char *Stop);

  private:
    const char *End;
    /// Bit n says that the filters agree n bytes after the address Block.
    std::uintptr_t Block = 0;
    std::uint64_t Hits = 0;
  };

private:
  friend struct Finder;
  /// One of the rarest sets, in the form that vectors test. For each low
  /// nibble, bit n of Low says that the set has the byte with the high nibble
  /// n. HasHigh stands for all bytes beyond ASCII, so a filter may pass too
  /// much.
  struct Filter {
    std::array<std::uint8_t, 16> Low{};
    bool HasHigh = false;
    /// Its lowest byte.
    std::uint8_t First = 0;
    std::size_t Offset = 0;

    friend METAJIT_MEMBERS(Filter, Low, HasHigh, First, Offset)
  };

  /// Whether it fits at \p Pos in a text that goes on to \p End.
  bool fits(const char *Pos, const char *End) const;
  struct Tested {
    const char *Block;
    std::uint64_t Hits;
  };
  /// The first block from \p Pos on that has a hit, or else the last one that
  /// starts before \p Stop.
  Tested testPairs(const char *Pos, const char *Stop) const;
  Tested testSets(const char *Pos, const char *Stop) const;

  /// For each byte, bit n says that set n lacks it.
  std::array<std::uint8_t, 256> Misfits{};
  std::array<Filter, 3> Filters;
  std::size_t Size = 0;
  double Frequency = 1;
  /// The first two filters are single bytes, and rare enough on their own.
  bool HasRarePair = false;

  friend METAJIT_MEMBERS(Pattern, Misfits, Filters, Size, Frequency,
                         HasRarePair)
};

struct Finder {
  /// One pass over one text, which remembers the anchor that it has found.
  class Cursor {
  public:
    Cursor(const Finder &For, const char *End)
        : For(For), End(End), Heads(End), Anchors(End) {}
    /// The first position from \p Pos on at which a match may start, or the
    /// end. \p Pos must not be less than at the call before.
    const char *next(const char *Pos);
    /// Whether more text could yet rule out \p Pos, which next() has just
    /// given.
    bool isTentative(const char *Pos) const {
      return std::size_t(End - Pos) < For.Head.Size ||
             (AnchorAt && std::size_t(End - AnchorAt) < For.Anchor->Size);
    }

  private:
    const char *startOfLead(const char *Earliest) const;

    const Finder &For;
    const char *End, *AnchorAt = nullptr;
    Pattern::Cursor Heads, Anchors;
  };

  Pattern Head;
  std::optional<Pattern> Anchor;
  /// For each byte, 1 if a match may have it before its anchor; and how many
  /// bytes it may have there.
  std::array<std::uint8_t, 256> Lead{};
  std::size_t MaxLead = SIZE_MAX;

  friend METAJIT_MEMBERS(Finder, Head, Anchor, Lead, MaxLead)
};

} // namespace metajit

#endif
