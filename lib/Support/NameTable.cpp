//===- NameTable.cpp - Names, numbered as they come -----------------------===//

#include "Support/NameTable.h"

#include <utility>

using namespace metajit;

static std::uint32_t hashOfName(std::string_view Name) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>()(Name));
}

/// The bucket that has \p Name, or else the free one where it would go.
std::size_t NameTable::placeOf(std::string_view Name,
                               std::uint32_t Hash) const {
  for (std::size_t At = Hash;; ++At) {
    const Bucket &Here = Buckets[At &= Buckets.size() - 1];
    if (!Here.Number || (Here.Hash == Hash && Names[Here.Number - 1] == Name))
      return At;
  }
}

std::optional<std::uint32_t> NameTable::find(std::string_view Name) const {
  std::uint32_t Number = Buckets[placeOf(Name, hashOfName(Name))].Number;
  return Number ? std::optional(Number - 1) : std::nullopt;
}

std::uint32_t NameTable::insert(std::string_view Name) {
  const std::uint32_t Hash = hashOfName(Name);
  Bucket &Home = Buckets[placeOf(Name, Hash)];
  if (Home.Number)
    return Home.Number - 1;
  Names.emplace_back(Name);
  Home = {Hash, static_cast<std::uint32_t>(Names.size())};
  if (2 * Names.size() > Buckets.size()) {
    std::vector<Bucket> Larger(4 * Buckets.size());
    Names.reserve(Larger.size() / 2 + 1);
    for (const Bucket &Old : std::exchange(Buckets, std::move(Larger)))
      if (Old.Number)
        Buckets[placeOf(Names[Old.Number - 1], Old.Hash)] = Old;
  }
  return Names.size() - 1;
}
