//===- Abi.h - What the engines call ----------------------------*- C++ -*-===//
//
// The whole boundary between the engines and the runtime is the layout of State
// and these functions. None of them throws: one that ends the run or raises a
// syntax error does not return.
//
// Native code calls them through State::Functions. So it imports no symbol, and
// runs with whichever copy of the runtime has loaded it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_ABI_H
#define METAJIT_RUNTIME_ABI_H

#include "Runtime/State.h"

namespace metajit::abi {

// Every argument and result is a pointer or a 64-bit integer, and a Value is
// two of the latter. Pos says where an error would be reported.
using Word = std::uint64_t;

/// Called when \p Depth has reached zero or State::Fuel has gone below it.
void poll(State *, const char *Pos, Word Depth);
void emptyRound(State *, const char *Pos);

/// Sets State::Word to what stands at \p Pos.
void readWord(State *, const char *Pos);

void push(State *, const char *Pos, Word Stack, Value);
Value pop(State *, const char *Pos, Word Stack);
Value peek(State *, const char *Pos, Word Stack, Word Depth);
void set(State *, const char *Pos, Word Slot, Value);
void restore(State *, const char *Pos, Word Slot, Value Old, Word Mark);
void undo(State *, Word Mark);

/// \p V as a number if it spells one that fits, and otherwise as it is.
Value asNumber(State *, Value V);

void write(State *, const char *Pos, Value);
/// Makes room for one more entry in the tree.
void reserveNode(State *, const char *Pos);
void narrowNode(State *, Word First);

/// Runs one of Tables::Operations on State::Args.
const char *operate(State *, const char *Pos, Word Index);

/// Ways to call a rule; see Memo.h and Unwinder.h.
const char *recall(State *, const char *Pos, Word Depth, Word Rule, RuleBody);
void keepLast(State *, const char *Pos, Word Index, Word First);
void replayLast(State *, const char *Pos, Word Index);
const char *callCatching(State *, const char *Pos, Word Depth, Word Rule,
                         RuleBody);
/// \p Of is a Recursion.
const char *grow(State *, const char *Pos, Word Depth, Word Rule, RuleBody,
                 Word Of);

/// Their addresses, in the order of METAJIT_ABI_FUNCTIONS.
Functions functions();

} // namespace metajit::abi

#endif
