//===- Abi.h - What the engines call ----------------------------*- C++ -*-===//
//
// The whole boundary between the engines and the runtime is the layout of State
// and these functions. None of them throws: one that ends the run or raises a
// syntax error does not return; see Unwinder.h.
//
// Native code calls them through State::Functions. So it imports no symbol, and
// runs with whichever copy of the runtime has loaded it.
//
// Where a call would cost more than the work, CodeGen repeats a function of the
// runtime by hand. Both ends say "mirror", and must be changed together:
//
//   Runtime                       CodeGen
//   Registers, Store::open        Control.cpp   save, restore
//   Store::close                  Control.cpp   release, restore
//   Machine::tick                 Control.cpp   burnFuel
//   Store::set                    Actions.cpp   assignInline
//   Output::write                 Actions.cpp   copyOut
//   State::trim                   Actions.cpp   trimmedEnd
//   Value::text                   Actions.cpp   emitCapture
//   Memo::keepLast, replayLast    Calls.cpp     keepLast, replayLast
//   TreeBuilder::holdsOneNode     Trees.cpp     requireOneNode
//   TreeBuilder::narrow           Trees.cpp     emitNode
//   Lexicon::read                 Words.cpp     peekWord, emitLookup, symbolAt
//   WordTest::passes              Words.cpp     emitWord
//   Traits::Compares, Formula     Numbers.cpp
//
// test/Engine/numbers.test holds the last pair together, and
// unittests/Engines/MirrorTest.cpp all the others.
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
/// Counts a round of a loop that consumed no input against Limits::MaxSteps.
void emptyRound(State *, const char *Pos);

/// Sets State::Word to what stands at \p Pos.
void readWord(State *, const char *Pos);

/// As the functions of Store. Reading past the bottom of a stack ends the run.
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
