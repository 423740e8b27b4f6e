//===- Operations.h - What the IR of a pair calls ---------------*- C++ -*-===//
//
// The IR splits the input into tokens. For an LR(1) grammar it is also the
// automaton; any other grammar hands each token to the general method. Both
// report a rejected input themselves, as only they know what would have fitted.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_PAIRED_OPERATIONS_H
#define METAJIT_CLASSIC_PAIRED_OPERATIONS_H

#include "Classic/Paired/Automaton.h"
#include "Runtime/Operation.h"

namespace metajit::paired {

using PairRef = std::shared_ptr<const Pair>;

/// The stacks of the Machine that hold the automaton's states, and the input
/// text of each symbol that has been shifted or reduced to.
constexpr unsigned StateStack = 1, SymbolStack = 2;

/// What all of these operations may do.
inline Traits analysisTraits() {
  return {.Does = effect::Store | effect::Output | effect::Nodes |
                  effect::Halts | effect::Observable | effect::Stateful,
          .ReadsStacks = 1 << StateStack | 1 << SymbolStack,
          .IsInternal = true};
}

// For the automaton.

/// Follows the shift of a token of the class \p Token.
OperationRef copyToken(PairRef P, SymbolId Token);
/// Reduces by a rule, pops \p NumStates, and gives the state then on top. Its
/// operand is the text of the next token.
OperationRef reduce(PairRef P, RuleId By, std::size_t NumStates);
OperationRef accept(PairRef P);
/// Ends the run with a syntax error at its operand, the text of the next token.
OperationRef reject(PairRef P, std::shared_ptr<const Automaton> States);

// For the general method.

/// Takes the number and the text of a token. Gives 1 if it wants another, and
/// otherwise 0.
OperationRef scan(PairRef P);
/// Translates or rejects what was scanned, and goes to the end of the sentence.
OperationRef derive(PairRef P);

} // namespace metajit::paired

#endif
