//===- RandomGrammar.h - Grammars and inputs from a seed --------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_ENGINES_RANDOMGRAMMAR_H
#define METAJIT_UNITTESTS_ENGINES_RANDOMGRAMMAR_H

#include <random>
#include <span>
#include <string>
#include <string_view>

/// Few letters, so that alternatives overlap and random inputs get far. Not
/// every grammar loads.
class RandomGrammar {
public:
  explicit RandomGrammar(unsigned Seed) : Source(Seed) {}

  std::string metaS();
  std::string peg();
  /// \p Base with a small change.
  std::string mutate(std::string Base);
  /// Below \p Bound. The distributions of <random> differ between libraries.
  unsigned below(std::size_t Bound) { return Source() % Bound; }

private:
  using Forms = std::span<const std::string_view>;
  /// One of \p Leaves or \p Inner, with each `@` replaced by another such
  /// expression, each `§` by a rule's name, and each `¢` by the last `@` again.
  std::string expand(Forms Leaves, Forms Inner, unsigned Depth);
  std::string rule(Forms Leaves, Forms Inner, const std::string &Name);

  std::mt19937 Source;
};

#endif
