//===- SymbolTable.cpp - Symbols and their attributes ---------------------===//

#include "Runtime/SymbolTable.h"

using namespace metajit;

std::uint32_t &SymbolTable::bucketFor(std::string_view Name) const {
  for (std::size_t I = std::hash<std::string_view>()(Name);; ++I) {
    std::uint32_t &Bucket = Buckets[I & (Buckets.Size - 1)];
    if (!Bucket || name(Bucket - 1) == Name)
      return Bucket;
  }
}

std::uint32_t SymbolTable::find(std::string_view Name) const {
  return Buckets.Size ? bucketFor(Name) - 1 : None;
}

std::uint32_t SymbolTable::intern(std::string_view Name) {
  if (Symbols.Size * 2 >= Buckets.Size) {
    std::size_t Count = std::max<std::size_t>(Buckets.Size * 2, 16);
    Buckets.Size = 0;
    Buckets.appendZeros(Count);
    for (std::uint32_t Symbol = 0; Symbol < size(); ++Symbol)
      bucketFor(name(Symbol)) = Symbol + 1;
  }
  std::uint32_t &Bucket = bucketFor(Name);
  if (!Bucket) {
    Symbols.push({Names.Size, Name.size()});
    Names.append(Name);
    Bucket = size();
  }
  return Bucket - 1;
}
