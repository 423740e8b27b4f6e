//===- Sentences.h - Inputs that a grammar is likely to take ----*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_ENGINES_SENTENCES_H
#define METAJIT_UNITTESTS_ENGINES_SENTENCES_H

#include "IR/Module.h"
#include "metajit/Options.h"

#include <random>

/// Derives text from a grammar at random, as if its choices were not ordered
/// and it had no lookahead. Blind mutation would never get far into a large
/// grammar.
class Sentences {
public:
  /// The grammar must load.
  Sentences(const std::string &Text, const metajit::Options &Asked,
            unsigned Seed);
  std::string next();

private:
  void derive(metajit::ir::ExprRef E, unsigned Depth);
  void addCharacter(const metajit::CharSet &Chars);
  /// The fewest nested calls that \p E needs.
  unsigned heightOf(metajit::ir::ExprRef E) const;
  unsigned below(std::size_t Bound) { return Source() % Bound; }

  metajit::ir::Module M;
  std::vector<unsigned> Heights;
  std::mt19937 Source;
  std::string Made;
  /// Once it has run out, the derivation takes the shortest way to its end.
  int Budget = 0;
};

#endif
