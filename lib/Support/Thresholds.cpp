//===- Thresholds.cpp - Sizes at which the strategy changes ---------------===//

#include "Support/Thresholds.h"
#include "Support/Source.h"
#include "Support/Text.h"

#include <algorithm>
#include <charconv>

using namespace metajit;

std::span<const Thresholds::Entry> Thresholds::all() {
  static constexpr Entry All[] = {
#define THRESHOLD(Name, Default) {#Name, &Thresholds::Name},
#include "Support/Thresholds.def"
  };
  return All;
}

Thresholds Thresholds::parse(std::string_view List) {
  Thresholds Sizes;
  while (!List.empty()) {
    std::string_view Item = List.substr(0, List.find(','));
    List.remove_prefix(std::min(Item.size() + 1, List.size()));
    std::string_view Name = Item.substr(0, Item.find('='));
    auto Found = std::ranges::find(all(), Name, &Entry::Name);
    if (Found == all().end())
      throw LoadError({}, "no threshold is named " + quote(Name));
    Item.remove_prefix(std::min(Name.size() + 1, Item.size()));
    const char *End = Item.data() + Item.size();
    auto [Stop, Error] =
        std::from_chars(Item.data(), End, Sizes.*Found->Member);
    if (Error != std::errc() || Stop != End)
      throw LoadError({}, "the threshold " + quote(Name) + " needs a number");
  }
  return Sizes;
}

std::string Thresholds::str() const {
  const Thresholds Defaults;
  std::string List;
  for (auto [Name, Member] : all())
    if (this->*Member != Defaults.*Member)
      List += (List.empty() ? "" : ",") + std::string(Name) + '=' +
              std::to_string(this->*Member);
  return List;
}
