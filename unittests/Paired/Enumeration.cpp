//===- Enumeration.cpp - Small random pairs, by brute force ---------------===//

#include "Enumeration.h"
#include "Support/Text.h"

#include <algorithm>
#include <random>
#include <utility>

using namespace metajit;
using namespace metajit::test;

RandomPair::RandomPair(unsigned Seed) {
  // The standard fixes this generator's numbers, but not a distribution's.
  std::mt19937 Random(Seed);
  auto Below = [&](std::size_t Count) { return Random() % Count; };
  std::size_t NumNames = 1 + Below(4), NumRules = NumNames + 1 + Below(5);
  for (std::size_t I = 0; I < NumRules; ++I) {
    Rule R{char('A' + (I < NumNames ? I : Below(NumNames)))};
    auto Scatter = [&](char C) {
      R.Target.insert(Below(R.Target.size() + 1), 1, C);
    };
    for (std::size_t At = 0, Length = Below(9) / 2; At < Length; ++At) {
      R.Source += char(Below(5) < 3 ? 'a' + Below(3) : 'A' + Below(NumNames));
      if (isUpper(R.Source.back()))
        Scatter(char('0' + At));
    }
    for (std::size_t Count = Below(3); Count; --Count)
      Scatter(char('p' + Below(10)));
    Rules.push_back(R);
  }
}

std::string RandomPair::text(bool Backwards) const {
  std::string Text;
  for (const Rule &R : Rules) {
    // The second side numbers each nonterminal by its place in the first.
    std::string Indexed = R.Source;
    for (std::size_t At = 0; At < Indexed.size(); ++At)
      if (isUpper(Indexed[At]))
        Indexed[At] = char('0' + At);
    const std::string &First = Backwards ? R.Target : Indexed;
    for (bool IsSecond : {false, true}) {
      bool IsSource = IsSecond == Backwards;
      const char *Suffix = IsSource ? "" : "_image";
      Text += R.Left + std::string(Suffix) + " ::=";
      for (char C : IsSource ? Indexed : R.Target) {
        if (!isDigit(C)) {
          Text += {' ', '\'', C, '\''};
          continue;
        }
        char Name = R.Source[C - '0'];
        Text += std::string{' ', Name} + Suffix;
        auto IsAlike = [&](char Other) {
          return isDigit(Other) && R.Source[Other - '0'] == Name;
        };
        if (IsSecond)
          Text += '.' + std::to_string(std::ranges::count_if(
                            First.substr(0, First.find(C) + 1), IsAlike));
      }
      Text += IsSecond ? ";\n" : " => ";
    }
  }
  return Text;
}

using Language = std::map<std::string, std::set<Derivation>>;
/// A sentence, and a derivation for each symbol that it was made from.
using Attempt = std::pair<std::string, std::vector<Derivation>>;

static std::vector<Attempt> combine(const std::string &Symbols,
                                    std::map<char, Language> &Known) {
  std::vector<Attempt> All(1);
  for (char Symbol : Symbols)
    for (const Attempt &Before : std::exchange(All, {}))
      for (const auto &[Text, Ways] : Known[Symbol]) {
        if (Before.first.size() + Text.size() > Enumeration::MaxLength)
          continue;
        for (const Derivation &Way : Ways) {
          Attempt &Longer = All.emplace_back(Before);
          Longer.first += Text;
          Longer.second.push_back(Way);
        }
      }
  return All;
}

static Derivation applyRule(const RandomPair::Rule &R, std::size_t Number,
                            const std::vector<Derivation> &Parts) {
  Derivation Made{.Tree = {R.Left, '('}};
  for (std::size_t At = 0; At < Parts.size(); ++At) {
    for (auto [By, Position] : Parts[At].Reductions)
      Made.Reductions.emplace_back(By, Position + At);
    Made.Tree += Parts[At].Tree;
  }
  Made.Reductions.emplace_back(Number, 1);
  Made.Tree += ')';
  for (char C : R.Target)
    Made.Translation +=
        isDigit(C) ? Parts[C - '0'].Translation : std::string{C};
  return Made;
}

static std::map<char, Language> findSentences(const RandomPair &Pair) {
  std::map<char, Language> Known;
  for (char Terminal : {'a', 'b', 'c'})
    Known[Terminal][{Terminal}].emplace();
  for (bool Grew = true; std::exchange(Grew, false);)
    for (std::size_t I = 0; I < Pair.Rules.size(); ++I)
      for (const auto &[Text, Parts] : combine(Pair.Rules[I].Source, Known))
        if (auto &Ways = Known[Pair.Rules[I].Left][Text]; Ways.size() < 2)
          Grew |= Ways.insert(applyRule(Pair.Rules[I], I + 1, Parts)).second;
  return Known;
}

static std::set<std::string> findPrefixes(const RandomPair &Pair) {
  // Each symbol's sentences, cut short.
  std::map<char, std::set<std::string>> Known{
      {'a', {"a"}}, {'b', {"b"}}, {'c', {"c"}}};
  for (bool Grew = true; std::exchange(Grew, false);)
    for (const RandomPair::Rule &R : Pair.Rules) {
      std::set<std::string> Made{""};
      for (char Symbol : R.Source)
        for (const std::string &Before : std::exchange(Made, {}))
          for (const std::string &Text : Known[Symbol]) {
            Made.insert((Before + Text).substr(0, Enumeration::MaxLength + 1));
            if (Before.size() > Enumeration::MaxLength)
              break;
          }
      for (const std::string &Text : Made)
        Grew |= Known[R.Left].insert(Text).second;
    }
  std::set<std::string> Prefixes;
  for (const std::string &Text : Known['A'])
    for (std::size_t Length = 0; Length <= Text.size(); ++Length)
      Prefixes.insert(Text.substr(0, Length));
  return Prefixes;
}

static bool hasCycle(const RandomPair &Pair, std::map<char, Language> &Known) {
  auto CanVanish = [&](char Symbol) { return Known[Symbol].contains(""); };
  std::map<char, std::set<char>> Alone;
  for (std::size_t Round = 0; Round < Pair.Rules.size(); ++Round)
    for (const RandomPair::Rule &R : Pair.Rules)
      for (std::size_t At = 0; At < R.Source.size(); ++At)
        if (std::ranges::all_of(std::string(R.Source).erase(At, 1),
                                CanVanish)) {
          Alone[R.Left].merge(std::set(Alone[R.Source[At]]));
          Alone[R.Left].insert(R.Source[At]);
        }
  return std::ranges::any_of(Alone, [](const auto &Entry) {
    return Entry.second.contains(Entry.first);
  });
}

Enumeration::Enumeration(const RandomPair &Pair)
    : Prefixes(findPrefixes(Pair)) {
  std::map<char, Language> Known = findSentences(Pair);
  Sentences = Known['A'];
  IsCyclic = hasCycle(Pair, Known);
}
