//===- SymbolTable.h - Symbols and their attributes -------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_SYMBOLTABLE_H
#define METAJIT_RUNTIME_SYMBOLTABLE_H

#include "Runtime/Buffer.h"
#include "Runtime/ShortText.h"

#include <array>
#include <string_view>

namespace metajit {

/// Numbers the distinct names of a run. Attributes are slots of the Store, so
/// the table itself needs no undo: a name with no attributes set is harmless.
class SymbolTable {
public:
  static constexpr std::uint32_t None = UINT32_MAX;
  static constexpr unsigned NumAttributes = 3;

  explicit SymbolTable(Budget &Account)
      : Names(Account), Symbols(Account), Buckets(Account) {}
  void reset() { Names.Size = Symbols.Size = Buckets.Size = 0; }

  std::uint32_t find(std::string_view Name) const;
  /// The same, where \p Name passes Machine::isShort.
  std::uint32_t findShort(std::string_view Name) const {
    if (!Buckets.Size)
      return None;
    Digest Key = std::bit_cast<Digest>(loadShort(Name));
    return bucketFor</*MayBeLong=*/false>(Name, Key).Symbol - 1;
  }
  /// Symbols are numbered from 0, in order of their first intern().
  std::uint32_t intern(std::string_view Name);
  std::uint32_t size() const {
    return static_cast<std::uint32_t>(Symbols.Size);
  }
  std::string_view name(std::uint32_t Symbol) const {
    return {Names.Data + Symbols[Symbol].Offset, Symbols[Symbol].Size};
  }

private:
  struct Entry {
    std::size_t Offset, Size;
  };
  /// A short name with zeros after it, or else a hash.
  using Digest = std::array<std::uint64_t, 2>;
  static Digest digest(std::string_view Name);
  /// The table has open addressing. A short name is its own key, so it is found
  /// with no look at Names.
  struct Bucket {
    Digest Key;
    /// The symbol is one more than its number, or 0 in an empty bucket.
    std::uint32_t Size, Symbol;
  };
  /// The bucket that holds \p Name, or the empty one where it belongs.
  template <bool MayBeLong = true>
  Bucket &bucketFor(std::string_view Name, const Digest &Key) const {
    std::uint64_t Hash =
        Key[0] * Lexicon::Factors[0] + Key[1] * Lexicon::Factors[1];
    for (std::size_t I = Hash >> Shift;; I = (I + 1) & (Buckets.Size - 1)) {
      Bucket &Known = Buckets[I];
      bool IsAlike = !((Known.Key[0] ^ Key[0]) | (Known.Key[1] ^ Key[1]) |
                       (Known.Size ^ Name.size()));
      if (!Known.Symbol ||
          (IsAlike && (!MayBeLong || Name.size() <= sizeof(Key) ||
                       name(Known.Symbol - 1) == Name)))
        return Known;
    }
  }

  Buffer<char> Names;
  Buffer<Entry> Symbols;
  Buffer<Bucket> Buckets;
  /// Leaves as many bits of a hash as index Buckets.
  unsigned Shift = 0;
};

} // namespace metajit

#endif
