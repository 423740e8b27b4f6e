//===- Unicode.cpp - Properties and case folding --------------------------===//
//
// The tables are written during the build by UnicodeTableWriter.cpp. They hold
// no pointers, so the loader has nothing to relocate, and their pages are read
// only if a grammar asks for them.
//
//===----------------------------------------------------------------------===//

#include "Support/Unicode.h"
#include "Support/Text.h"

#include <algorithm>
#include <cstdint>

using namespace metajit;

namespace {
struct Property {
  char Name[39];
  enum KindType : std::uint8_t { Category, Script, Binary } Kind;
  /// Its part of PropertyRanges.
  std::uint32_t First, Count;
};

/// These are sorted by From, and leave out what folds to itself.
struct Folding {
  char32_t From, To;
};

#include "UnicodeTables.inc"
} // namespace

std::string_view unicode::version() { return Version; }

/// Compares names loosely, as rule LM3 of Unicode's annex 44 asks.
static bool isSameName(std::string_view A, const char *B) {
  auto IsIgnored = [](char C) { return C == '_' || C == '-' || C == ' '; };
  for (char C : A) {
    if (IsIgnored(C))
      continue;
    while (IsIgnored(*B))
      ++B;
    if (!*B || toLower(C) != toLower(*B++))
      return false;
  }
  return !*B;
}

std::optional<CharSet> unicode::findProperty(std::string_view Name) {
  std::optional<Property::KindType> Kind;
  if (std::size_t Equals = Name.find('='); Equals != Name.npos) {
    std::string_view Key = Name.substr(0, Equals);
    if (isSameName(Key, "gc") || isSameName(Key, "General_Category"))
      Kind = Property::Category;
    else if (isSameName(Key, "sc") || isSameName(Key, "Script"))
      Kind = Property::Script;
    else
      return std::nullopt;
    Name.remove_prefix(Equals + 1);
  }
  for (const Property &P : Properties)
    if (P.Kind == Kind.value_or(P.Kind) && isSameName(Name, P.Name)) {
      std::span Ranges = std::span(PropertyRanges).subspan(P.First, P.Count);
      return CharSet(std::vector(Ranges.begin(), Ranges.end()));
    }
  return std::nullopt;
}

std::vector<std::string> unicode::propertyNames() {
  std::vector<std::string> Names;
  for (const Property &P : Properties)
    Names.emplace_back(P.Name);
  // Of two names that are as near to a misspelling, the long one says more.
  std::ranges::stable_sort(Names, std::greater(), &std::string::size);
  return Names;
}

CharSet unicode::caseVariants(char32_t C) {
  const Folding *At = std::ranges::lower_bound(Foldings, C, {}, &Folding::From);
  char32_t Folded = At != std::end(Foldings) && At->From == C ? At->To : C;
  std::vector<CharSet::Range> Variants{{Folded, Folded}};
  for (Folding F : Foldings)
    if (F.To == Folded)
      Variants.push_back({F.From, F.From});
  return CharSet(std::move(Variants));
}
