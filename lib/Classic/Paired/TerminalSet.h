//===- TerminalSet.h - Sets of a grammar's terminals ------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_PAIRED_TERMINALSET_H
#define METAJIT_CLASSIC_PAIRED_TERMINALSET_H

#include <algorithm>
#include <cstdint>
#include <vector>

namespace metajit::paired {

using SymbolId = std::uint32_t;

/// Sets that meet in one operation must have been made for the same count.
class TerminalSet {
public:
  TerminalSet() = default;
  explicit TerminalSet(std::size_t NumTerminals)
      : Words((NumTerminals + 63) / 64) {}

  bool contains(SymbolId T) const { return Words[T / 64] >> T % 64 & 1; }
  void clear() { std::ranges::fill(Words, 0); }
  /// These say whether the set grew.
  bool add(SymbolId T) {
    bool IsNew = !contains(T);
    Words[T / 64] |= std::uint64_t(1) << T % 64;
    return IsNew;
  }
  bool add(const TerminalSet &Other) {
    std::uint64_t New = 0;
    for (std::size_t I = 0; I < Words.size(); ++I) {
      New |= Other.Words[I] & ~Words[I];
      Words[I] |= Other.Words[I];
    }
    return New;
  }
  bool meets(const TerminalSet &Other) const {
    for (std::size_t I = 0; I < Words.size(); ++I)
      if (Words[I] & Other.Words[I])
        return true;
    return false;
  }
  bool operator==(const TerminalSet &) const = default;

private:
  std::vector<std::uint64_t> Words;
};

} // namespace metajit::paired

#endif
