//===- SymbolTable.cpp - Symbols and their attributes ---------------------===//

#include "Runtime/SymbolTable.h"

using namespace metajit;

/// A name of up to eight bytes as one word, which together with its size tells
/// it from all others; or else a hash of it.
static std::uint64_t digest(std::string_view Name) {
  auto Load = [&](auto Word, std::size_t At) {
    std::memcpy(&Word, Name.data() + At, sizeof Word);
    return std::uint64_t(Word);
  };
  std::size_t Size = Name.size();
  if (Size > 8)
    return std::hash<std::string_view>()(Name);
  if (Size >= 4)
    return Load(0U, 0) << 32 | Load(0U, Size - 4);
  std::uint8_t Byte = 0;
  return Size ? Load(Byte, 0) << 16 | Load(Byte, Size / 2) << 8 |
                    Load(Byte, Size - 1)
              : 0;
}

std::uint32_t &SymbolTable::bucketFor(std::string_view Name) const {
  std::uint64_t Digest = digest(Name);
  for (std::size_t I = (Digest ^ Digest >> 29) * 0x9E3779B97F4A7C15 >> 32;;
       ++I) {
    std::uint32_t &Bucket = Buckets[I & (Buckets.Size - 1)];
    if (!Bucket)
      return Bucket;
    const Entry &Known = Symbols[Bucket - 1];
    if (Known.Digest == Digest && Known.Size == Name.size() &&
        (Name.size() <= 8 || name(Bucket - 1) == Name))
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
    Symbols.push({Names.Size, Name.size(), digest(Name)});
    Names.append(Name);
    Bucket = size();
  }
  return Bucket - 1;
}
