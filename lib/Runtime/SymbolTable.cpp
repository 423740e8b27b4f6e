//===- SymbolTable.cpp - Symbols and their attributes ---------------------===//

#include "Runtime/SymbolTable.h"

using namespace metajit;

SymbolTable::Digest SymbolTable::digest(std::string_view Name) {
  Digest Key{};
  if (Name.size() > sizeof(Key))
    Key[0] = std::hash<std::string_view>()(Name);
  else
    copyBytes(reinterpret_cast<char *>(Key.data()), Name);
  return Key;
}

std::uint32_t SymbolTable::find(std::string_view Name) const {
  return Buckets.Size ? bucketFor(Name, digest(Name)).Symbol - 1 : None;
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
    Shift = 64 - std::countr_zero(Count);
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
