//===- Automaton.h - The LR(1) automaton of a source grammar ----*- C++ -*-===//

#ifndef METAJIT_CLASSIC_PAIRED_AUTOMATON_H
#define METAJIT_CLASSIC_PAIRED_AUTOMATON_H

#include "Classic/Paired/Pair.h"

#include <optional>

namespace metajit::paired {

using StateId = std::uint32_t;
/// There is no state 0, which leaves that number for the default of a branch.
constexpr StateId InitialState = 1;

struct LrState {
  struct Move {
    SymbolId Over;
    StateId To;
  };
  struct Reduction {
    RuleId By;
    TerminalSet Before;
  };
  /// Sorted by symbol.
  std::vector<Move> Moves;
  std::vector<Reduction> Reductions;

  /// The state after \p Over, or 0.
  StateId move(SymbolId Over) const {
    auto At = std::ranges::lower_bound(Moves, Over, {}, &Move::Over);
    return At != Moves.end() && At->Over == Over ? At->To : 0;
  }
  std::optional<RuleId> reduction(SymbolId Next) const {
    for (const Reduction &R : Reductions)
      if (R.Before.contains(Next))
        return R.By;
    return std::nullopt;
  }
};

using Automaton = std::vector<LrState>;

} // namespace metajit::paired

#endif
