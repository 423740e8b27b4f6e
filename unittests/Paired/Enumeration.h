//===- Enumeration.h - Small random pairs, by brute force -------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_PAIRED_ENUMERATION_H
#define METAJIT_UNITTESTS_PAIRED_ENUMERATION_H

#include <map>
#include <set>
#include <string>
#include <vector>

namespace metajit::test {

/// Each symbol is one character. Capitals are nonterminals, and A is the start.
struct RandomPair {
  explicit RandomPair(unsigned Seed);

  /// With \p Backwards the target rules come first, for Options::Reverse.
  std::string text(bool Backwards) const;

  struct Rule {
    char Left;
    /// In the target, a digit stands for the source symbol at that index.
    std::string Source, Target;
  };
  std::vector<Rule> Rules;
};

struct Derivation {
  std::string Translation;
  /// Each rule's number, and the position at which it is applied.
  std::vector<std::pair<std::size_t, std::size_t>> Reductions;
  /// The left parts, as `A(B()C())`.
  std::string Tree;

  auto operator<=>(const Derivation &) const = default;
};

/// Applies all rules to all that is known, until that gives nothing new.
struct Enumeration {
  static constexpr std::size_t MaxLength = 5;
  explicit Enumeration(const RandomPair &Pair);

  /// Up to two derivations of each sentence of at most MaxLength tokens.
  std::map<std::string, std::set<Derivation>> Sentences;
  /// All that a sentence can start with, up to MaxLength + 1 tokens.
  std::set<std::string> Prefixes;
  bool IsCyclic = false;
};

} // namespace metajit::test

#endif
