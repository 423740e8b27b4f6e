//===- SymbolTable.h - Symbols and their attributes -------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_SYMBOLTABLE_H
#define METAJIT_RUNTIME_SYMBOLTABLE_H

#include "Runtime/Buffer.h"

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
    std::uint64_t Digest;
  };
  /// The bucket that holds \p Name, or the empty one where it belongs.
  std::uint32_t &bucketFor(std::string_view Name) const;

  Buffer<char> Names;
  Buffer<Entry> Symbols;
  /// One more than a symbol's number, or 0.
  Buffer<std::uint32_t> Buckets;
};

} // namespace metajit

#endif
