//===- Undo.cpp - Taking back what LISP has changed -----------------------===//
//
// When a rule backs up, the effects of its actions must be undone too. Pairs
// and strings never change, so those are just changes to symbols, to the
// elements of vectors, and to the stack of bindings.
//
// The Machine's Store already has a trail for its own stacks. At the start of
// each attempt we log one entry there, which holds the heights of our own Trail
// and Bindings. If the Store undoes that entry, it hands it back to undo(),
// which restores all that was saved since.
//
// A symbol is saved whole, before its first change in an attempt. Attempts are
// numbered, and a symbol remembers the one in which it was last saved, so a
// loop that counts in a variable adds one entry to Trail and not one for each
// round.
//
//===----------------------------------------------------------------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

void Evaluator::save(SymbolId Id) {
  Trail.push({Id, Memory.Symbols[Id]});
  Memory.Symbols[Id].SavedIn = Attempt;
}

void Evaluator::store(Object Row, std::size_t Index, Object Element) {
  Object &Held = Row.as<Vector>().Elements[Index];
  if (M.Data.Open)
    Trail.push({sym::Nil, {.Value = Held}, Row, Index});
  Held = Element;
}

void Evaluator::beginAttempt() {
  if (M.Data.Open <= 1)
    Trail.Size = 0;
  if (Trail.Size > UINT32_MAX || Bindings.Size > UINT32_MAX)
    throw OverBudget();
  M.Data.logForeign(std::uint64_t(Trail.Size) << 32 | Bindings.Size);
  ++Attempt;
}

void Evaluator::undo(std::uint64_t Cookie) {
  while (Trail.Size > Cookie >> 32) {
    const Saved &Last = Trail[--Trail.Size];
    if (Last.Row.isVector())
      Last.Row.as<Vector>().Elements[Last.Index] = Last.Before.Value;
    else
      Memory.Symbols[Last.Id] = Last.Before;
  }
  // A syntax error may have left rules without ending their bindings.
  Bindings.Size = static_cast<std::uint32_t>(Cookie);
  ++Attempt;
}
