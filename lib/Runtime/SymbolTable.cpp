//===- SymbolTable.cpp - Symbols and their attributes ---------------------===//

#include "Runtime/SymbolTable.h"
#include "Runtime/ShortText.h"

using namespace metajit;

SymbolTable::Digest SymbolTable::digest(std::string_view Name, bool IsShort) {
  if (IsShort)
    return std::bit_cast<Digest>(loadShort(Name));
  Digest Key{};
  if (Name.size() > sizeof(Key))
    Key[0] = std::hash<std::string_view>()(Name);
  else
    copyBytes(reinterpret_cast<char *>(Key.data()), Name);
  return Key;
}

SymbolTable::Bucket &SymbolTable::bucketFor(std::string_view Name,
                                            const Digest &Key) const {
  std::uint64_t Hash =
      Key[0] * Lexicon::Factors[0] + Key[1] * Lexicon::Factors[1];
  for (std::size_t I = Hash >> (64 - std::countr_zero(Buckets.Size));; ++I) {
    Bucket &Known = Buckets[I & (Buckets.Size - 1)];
    bool IsAlike = !((Known.Key[0] ^ Key[0]) | (Known.Key[1] ^ Key[1]) |
                     (Known.Size ^ Name.size()));
    if (!Known.Symbol || (IsAlike && (Name.size() <= sizeof(Key) ||
                                      name(Known.Symbol - 1) == Name)))
      return Known;
  }
}

std::uint32_t SymbolTable::find(std::string_view Name, bool IsShort) const {
  return Buckets.Size ? bucketFor(Name, digest(Name, IsShort)).Symbol - 1
                      : None;
}

std::uint32_t SymbolTable::intern(std::string_view Name) {
  auto Enter = [this](std::string_view Text, std::uint32_t Symbol) {
    Digest Key = digest(Text);
    Bucket &Home = bucketFor(Text, Key);
    if (!Home.Symbol)
      Home = {Key, static_cast<std::uint32_t>(Text.size()), Symbol + 1};
    return Home.Symbol - 1;
  };
  if (Symbols.Size * 2 >= Buckets.Size) {
    std::size_t Count = std::max<std::size_t>(Buckets.Size * 4, 16);
    Buckets.Size = 0;
    Buckets.appendZeros(Count);
    for (std::uint32_t Symbol = 0; Symbol < size(); ++Symbol)
      Enter(name(Symbol), Symbol);
  }
  std::uint32_t Symbol = Enter(Name, size());
  if (Symbol == size()) {
    Symbols.push({Names.Size, Name.size()});
    Names.append(Name);
  }
  return Symbol;
}
