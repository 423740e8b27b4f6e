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
  /// The other move, as an index in Pair::Dots. It shifts Next, or reduces too.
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

/// Some conflicts of the automaton in which no states are merged. There the
/// prefix of a conflict really can be followed by its token, so these are
/// better to show. There may be none only because that automaton is too large.
std::vector<Conflict> findConflicts(const paired::Pair &P);

/// Caps on the states, and on their number times that of the symbols.
constexpr std::size_t MaxLrStates = 20'000, MaxLrCells = 8'000'000;

} // namespace metajit::frontend::vinar

#endif
