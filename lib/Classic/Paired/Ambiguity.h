//===- Ambiguity.h - Reporting two derivations of a sentence ----*- C++ -*-===//

#ifndef METAJIT_CLASSIC_PAIRED_AMBIGUITY_H
#define METAJIT_CLASSIC_PAIRED_AMBIGUITY_H

#include "Classic/Paired/Chart.h"

namespace metajit::paired {

/// Each function ends the run, and shows the ambiguous text and its rules.
struct Ambiguity {
  /// For a finished item whose nonterminal another rule derives from the same
  /// tokens.
  [[noreturn]] void reportRivals(Chart::ItemId Whole) const;
  /// For a finished item in whose derivation the item \p Split has IsSplit set.
  [[noreturn]] void reportSplit(Chart::ItemId Whole, Chart::ItemId Split) const;
  /// For a nonterminal with several empty rules, in the set \p Set.
  [[noreturn]] void reportEmpty(SymbolId Empty, std::size_t Set) const;

  Machine &M;
  const Pair &P;
  const Chart &Items;
};

} // namespace metajit::paired

#endif
