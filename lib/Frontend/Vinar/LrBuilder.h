//===- LrBuilder.h - Making the LR(1) automaton -----------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_LRBUILDER_H
#define METAJIT_FRONTEND_VINAR_LRBUILDER_H

#include "Classic/Paired/Automaton.h"

namespace metajit::frontend::vinar {

/// A state in which one token calls for two moves.
struct Conflict {
  /// Symbols that lead to the state.
  std::vector<paired::SymbolId> Prefix;
  paired::SymbolId Next;
  paired::RuleId Reduced;
  /// An entry of Pair::Dots, which shifts the token or reduces as well.
  std::uint32_t Rival;
};

struct LrOutcome {
  /// Empty if there is a conflict, or if it would be too large.
  paired::Automaton States;
  std::vector<Conflict> Conflicts;
};

/// An automaton of about the size of LALR(1)'s for any LR(1) grammar, or else
/// the first conflict.
LrOutcome buildAutomaton(const paired::Pair &P);

/// Some conflicts of the canonical automaton, whose prefixes are exact. There
/// may be none only because that automaton is too large.
std::vector<Conflict> findConflicts(const paired::Pair &P);

/// Caps on the states, and on their number times that of the symbols.
constexpr std::size_t MaxLrStates = 20'000, MaxLrCells = 8'000'000;

} // namespace metajit::frontend::vinar

#endif
