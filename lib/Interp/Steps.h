//===- Steps.h - What each kind of expression does --------------*- C++ -*-===//
//
// There is one function for each kind of expression, which is the shortest
// statement of what that kind means. Native code must do the same.
//
// Each takes a position, and returns the position after its match or null. One
// that fails undoes nothing: that is left to runMarked, which stands around
// each attempt that needs it. The frames hold nothing with a destructor, as
// errors and limits leave them by longjmp.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_INTERP_STEPS_H
#define METAJIT_INTERP_STEPS_H

#include "Interp/Interpreter.h"
#include "Runtime/Abi.h"
#include "Support/Text.h"

namespace metajit::interp {

using namespace ir;

/// Where a step has got to, or null after a failure.
using Position = const char *;
/// For each byte, and for the end of the input, whether it is in a set.
using Membership = std::array<bool, EndOfInput + 1>;

struct Step;
using StepFunction = Position (*)(const Step &, State &, Position,
                                  abi::Word Depth);

struct Step {
  Position operator()(State &S, Position Pos, abi::Word Depth) const {
    return Run(*this, S, Pos, Depth);
  }

  StepFunction Run = nullptr;
  /// Its operands. For a call, the body of the rule.
  std::span<const Step> Ops;
  /// The bytes of a class, and those at which an attempt is worth making.
  const Membership *Bytes = nullptr, *Guard = nullptr;
  /// The test of a word, and that of an attempt's Gate.
  const WordTest *Word = nullptr, *Gate = nullptr;
  ExprRef E = nullptr;
  /// For a choice, the first alternative that each next byte allows.
  const std::uint32_t *Starts = nullptr;
  /// For an action, the values of those sources that are constants.
  const Value *Constants = nullptr;
  /// What an attempt restores, what a call or scope does, or what the operand
  /// of a node or capture does.
  Effects Does = 0;
  /// For a loop: the rounds after which it counts ticks and may go native.
  std::uint32_t MinLong = 0;
  /// An index in Tables::Operations or State::LastCalls, or a Recursion. For a
  /// loop, whether it burns fuel.
  abi::Word Index = 0;
  /// For a part of a program that changes tiers.
  Tiers *Above = nullptr;
  Tiers::Counter *Ticks = nullptr;
  analysis::PartId Part = analysis::NoPart;
  std::uint32_t TickMask = 0;
};

inline unsigned next(const State &S, Position Pos) {
  return Pos != S.End ? static_cast<unsigned char>(*Pos) : EndOfInput;
}

inline WordInfo wordAt(State &S, Position Pos) {
  if (S.WordPos != Pos)
    abi::readWord(&S, Pos);
  return S.Word;
}

/// Whether the attempt \p Is is worth making where the next byte is \p Byte.
inline bool allows(const Step &Is, State &S, Position Pos, unsigned Byte) {
  return (*Is.Guard)[Byte] && (!Is.Gate || Is.Gate->passes(wordAt(S, Pos)));
}

//===--- Tiers ------------------------------------------------------------===//

inline Position runNative(PartBody Body, State &S, Position Pos,
                          abi::Word Depth) {
  // Native code keeps its own groups in registers, and overwrites this one.
  OpenGroup Outer = S.Group;
  Pos = Body(&S, Pos, Depth, next(S, Pos), nullptr).Pos;
  S.Group = Outer;
  return Pos;
}

[[gnu::noinline]] inline Position enterPart(const Step &Is, State &S,
                                            Position Pos, abi::Word Depth,
                                            StepFunction Otherwise) {
  if (PartBody Native = Is.Above->enter(Is.Part, S, Pos))
    return runNative(Native, S, Pos, Depth);
  return Otherwise(Is, S, Pos, Depth);
}

/// \p Plain for a step that is a part. Both ways out are direct tail calls, so
/// counting needs neither a frame nor a step of its own.
template <StepFunction Plain>
inline Position runCounted(const Step &Is, State &S, Position Pos,
                           abi::Word Depth) {
  if (Tiers::tick(*Is.Ticks, Is.TickMask)) [[likely]]
    return Plain(Is, S, Pos, Depth);
  return enterPart(Is, S, Pos, Depth, Plain);
}

/// The native code with which a loop goes on after \p Count rounds, if any.
inline PartBody restOfLoop(const Step &Is, State &S, Position Pos,
                           std::uint64_t Count) {
  return Count >= Is.MinLong && Is.Above ? Is.Above->enter(Is.Part, S, Pos)
                                         : nullptr;
}

//===--- Tests ------------------------------------------------------------===//

template <bool Folds>
inline Position runLiteral(const Step &Is, State &S, Position Pos, abi::Word) {
  if (std::ssize(Is.E->Text) > S.End - Pos)
    return nullptr;
  for (char Wanted : Is.E->Text)
    if (char Found = *Pos++; (Folds ? toLower(Found) : Found) != Wanted)
      return nullptr;
  return Pos;
}

inline Position runByte(const Step &Is, State &S, Position Pos, abi::Word) {
  return (*Is.Bytes)[next(S, Pos)] ? Pos + 1 : nullptr;
}

/// A loop over one class.
inline Position runBytes(const Step &Is, State &S, Position Pos, abi::Word) {
  Position Start = Pos;
  while ((*Is.Bytes)[next(S, Pos)])
    ++Pos;
  return Pos - Start >= Is.E->Min ? Pos : nullptr;
}

template <bool Consumes>
inline Position runWord(const Step &Is, State &S, Position Pos, abi::Word) {
  WordInfo Found = wordAt(S, Pos);
  return Is.Word->passes(Found) ? Pos + (Consumes ? Found.Length : 0) : nullptr;
}

//===--- Control ----------------------------------------------------------===//

inline Position runSequence(const Step &Is, State &S, Position Pos,
                            abi::Word Depth) {
  for (const Step &Op : Is.Ops)
    if (Pos = Op(S, Pos, Depth); !Pos)
      break;
  return Pos;
}

/// The same for \p Count operands. With no loop it needs fewer registers, and
/// the last operand takes over its frame.
template <std::size_t Count>
inline Position runFew(const Step &Is, State &S, Position Pos,
                       abi::Word Depth) {
  const Step *Ops = Is.Ops.data();
#pragma GCC unroll 4
  for (std::size_t I = 0; I + 1 < Count; ++I)
    if (Pos = Ops[I](S, Pos, Depth); !Pos)
      return nullptr;
  return Ops[Count - 1](S, Pos, Depth);
}

/// Runs Ops[0] under a mark, and Ops[1], which cannot fail, without it.
template <bool AlwaysUndoes>
inline Position runMarked(const Step &Is, State &S, Position Pos,
                          abi::Word Depth) {
  const Registers Before(S);
  bool Logs = Is.Does & effect::Store;
  std::size_t Trail = Logs ? S.Data.open() : 0;
  Pos = Is.Ops[0](S, Pos, Depth);
  if (!Pos || AlwaysUndoes) {
    Before.restore(S, Is.Does);
    if (Logs && S.Data.Trail.Size != Trail)
      abi::undo(&S, Trail);
  }
  if (Logs)
    S.Data.close();
  return Pos ? Is.Ops[1](S, Pos, Depth) : nullptr;
}

inline Position runChoice(const Step &Is, State &S, Position Pos,
                          abi::Word Depth) {
  unsigned Byte = next(S, Pos);
  for (const Step &Op : Is.Ops.subspan(Is.Starts ? Is.Starts[Byte] : 0))
    if (Position After = allows(Op, S, Pos, Byte) ? Op(S, Pos, Depth) : nullptr)
      return After;
  return nullptr;
}

/// A choice that a Cut in one of its alternatives can forbid to go on.
inline Position runCuttable(const Step &Is, State &S, Position Pos,
                            abi::Word Depth) {
  std::uint64_t Outer = std::exchange(S.Cut, 0);
  Position After = nullptr;
  for (const Step &Op : Is.Ops)
    if (!After && !S.Cut && allows(Op, S, Pos, next(S, Pos)))
      After = Op(S, Pos, Depth);
  S.Cut = Outer;
  return After;
}

inline Position runRepeat(const Step &Is, State &S, Position Pos,
                          abi::Word Depth) {
  const Step &Round = Is.Ops[0];
  std::uint64_t Count = 0;
  for (; (Count < Is.E->Max || Is.E->isLoop()) &&
         allows(Round, S, Pos, next(S, Pos));
       ++Count) {
    if (PartBody Native = restOfLoop(Is, S, Pos, Count))
      return runNative(Native, S, Pos, Depth);
    Position After = Round(S, Pos, Depth);
    if (!After && Is.E->has(Commits))
      return nullptr;
    if (!After)
      break;
    if (After == Pos && Is.E->has(EndsIfEmpty))
      return Pos;
    if (After == Pos)
      abi::emptyRound(&S, Pos);
    else if (Is.Index && --S.Fuel < 0)
      abi::poll(&S, After, 1);
    Pos = After;
  }
  return Count >= Is.E->Min ? Pos : nullptr;
}

template <bool Wanted>
inline Position runLookahead(const Step &Is, State &S, Position Pos,
                             abi::Word Depth) {
  return (Is.Ops[0](S, Pos, Depth) != nullptr) == Wanted ? Pos : nullptr;
}

inline Position runFlow(const Step &Is, State &S, Position Pos,
                        abi::Word Depth) {
  for (std::uint64_t At = 0, Count = 0;; ++Count) {
    if (PartBody Native = restOfLoop(Is, S, Pos, Count)) {
      S.Selector = At;
      return runNative(Native, S, Pos, Depth);
    }
    const FlowEdges &Edges = Is.E->edges()[At];
    std::uint32_t To = Edges.Else;
    if (Position After = Is.Ops[At](S, Pos, Depth)) {
      Pos = After;
      To = Edges.Next[Edges.Next.size() > 1 ? S.Selector : 0];
    }
    if (To >= FlowEdges::Reject)
      return To == FlowEdges::Accept ? Pos : nullptr;
    // Every cycle has such an edge, so it is enough to count steps on these.
    if (To <= At && !Is.E->has(Finite))
      abi::emptyRound(&S, Pos);
    At = To;
  }
}

inline Position runCut(const Step &, State &S, Position Pos, abi::Word) {
  S.Cut = 1;
  return Pos;
}

//===--- Calls ------------------------------------------------------------===//

[[gnu::noinline]] inline Position pollAndRun(const Step &Is, State &S,
                                             Position Pos, abi::Word Depth) {
  abi::poll(&S, Pos, Depth);
  return Is.Ops[0](S, Pos, Depth);
}

/// Stands around the body of a rule that counts against the limits. The rare
/// case is apart, so that this needs no frame.
inline Position runPolling(const Step &Is, State &S, Position Pos,
                           abi::Word Depth) {
  if (!--Depth || --S.Fuel < 0) [[unlikely]]
    return pollAndRun(Is, S, Pos, Depth);
  return Is.Ops[0](S, Pos, Depth);
}

inline Position runCall(const Step &Is, State &S, Position Pos,
                        abi::Word Depth) {
  return Is.Ops[0](S, Pos, Depth);
}

inline Position runCatching(const Step &Is, State &S, Position Pos,
                            abi::Word Depth) {
  return abi::callCatching(&S, Pos, Depth, Is.E->Index, Code::runRule);
}

inline Position runGrowing(const Step &Is, State &S, Position Pos,
                           abi::Word Depth) {
  return abi::grow(&S, Pos, Depth, Is.E->Index, Code::runRule, Is.Index);
}

/// A call beyond the farthest one cannot be a repeat; see Memo.h.
inline Position runTabled(const Step &Is, State &S, Position Pos,
                          abi::Word Depth) {
  Position &Farthest = S.LastCalls[Is.Index].Farthest;
  if (!std::less()(Farthest, Pos))
    return abi::recall(&S, Pos, Depth, Is.E->Index, Code::runRule);
  Farthest = Pos;
  return Is.Ops[0](S, Pos, Depth);
}

/// \p Otherwise makes a call that does not repeat the last one.
template <auto Otherwise>
inline Position runRemembered(const Step &Is, State &S, Position Pos,
                              abi::Word Depth) {
  LastCall &Last = S.LastCalls[Is.Index];
  bool HasEffects = Is.Does & effect::Registers;
  if (Last.Pos == Pos && Is.E->has(ReusesLast)) {
    if (HasEffects && Last.End)
      abi::replayLast(&S, Pos, Is.Index);
    return Last.End;
  }
  if (!Is.E->has(KeepsLast))
    return Otherwise(Is, S, Pos, Depth);
  std::size_t First = S.Tree.Entries.Size;
  Last.End = Otherwise(Is, S, Pos, Depth);
  Last.Pos = Pos;
  Last.Byte = Last.End ? next(S, Last.End) : 0;
  if (HasEffects && Last.End)
    abi::keepLast(&S, Pos, Is.Index, First);
  return Last.End;
}

//===--- Actions ----------------------------------------------------------===//

inline Value read(const Step &Is, std::size_t I, State &S, Position Pos) {
  switch (const Operand &O = Is.E->sources()[I]; O.Kind) {
  case Operand::Slot:
    return S.Data.Slots[O.Index];
  case Operand::Local:
    static_assert(std::extent_v<decltype(State::Locals)> == Operand::NumLocals);
    return S.Locals[O.Index];
  case Operand::Stack:
    return abi::pop(&S, Pos, O.Index);
  case Operand::Peek:
    return abi::peek(&S, Pos, O.Index, O.Depth);
  default:
    return Is.Constants[I];
  }
}

inline void deliver(const Step &Is, State &S, Position Pos, Value V) {
  for (const Operand &O : Is.E->targets()) {
    if (O.Kind == Operand::Slot)
      abi::set(&S, Pos, O.Index, V);
    else if (O.Kind == Operand::Stack)
      abi::push(&S, Pos, O.Index, V);
    else if (O.Kind == Operand::Output)
      abi::write(&S, Pos, V);
    else if (O.Kind == Operand::Local)
      S.Locals[O.Index] = V;
    else
      S.Selector = V.Bits;
  }
}

inline Position runMove(const Step &Is, State &S, Position Pos, abi::Word) {
  deliver(Is, S, Pos, read(Is, 0, S, Pos));
  return Pos;
}

inline Position runOperation(const Step &Is, State &S, Position Pos,
                             abi::Word) {
  for (std::size_t I = 0; I < Is.E->sources().size(); ++I)
    S.Args[I] = read(Is, I, S, Pos);
  if ((Pos = abi::operate(&S, Pos, Is.Index)))
    deliver(Is, S, Pos, S.Args[0]);
  return Pos;
}

inline Position spanEnd(const Step &Is, State &S, Position Start,
                        Position Pos) {
  return Is.Does & effect::Skipped ? S.trim(Start, Pos) : Pos;
}

inline Position runCapture(const Step &Is, State &S, Position Pos,
                           abi::Word Depth) {
  Position After = Is.Ops[0](S, Pos, Depth);
  if (After)
    deliver(Is, S, After, Value::text({Pos, spanEnd(Is, S, Pos, After)}));
  return After;
}

/// A skip that follows another extends it, which is what the trim is for.
inline Position runSkip(const Step &Is, State &S, Position Pos,
                        abi::Word Depth) {
  Position After = Is.Ops[0](S, Pos, Depth);
  if (After != Pos)
    S.Skipped = {S.offset(S.trim(S.Begin, Pos)), S.offset(After)};
  return After;
}

inline Position runScope(const Step &Is, State &S, Position Pos,
                         abi::Word Depth) {
  const std::uint32_t Slot = Is.E->Index;
  const Value Old = S.Data.Slots[Slot];
  const std::size_t Trail = S.Data.Trail.Size;
  if (Is.Constants)
    abi::set(&S, Pos, Slot, Is.Constants[0]);
  Position After = Is.Ops[0](S, Pos, Depth);
  if (Is.Does & effect::Store) {
    abi::restore(&S, Pos, Slot, Old, Trail);
  } else {
    // It has changed nothing else, so there is nothing left to undo.
    S.Data.Slots[Slot] = Old;
    S.Data.Trail.Size = Trail;
  }
  return After;
}

inline Position runProbe(const Step &Is, State &S, Position Pos, abi::Word) {
  Position &Farthest = S.ProbePositions[Is.E->Index];
  Farthest = std::max(Farthest, Pos, std::less());
  return Pos;
}

//===--- Trees ------------------------------------------------------------===//

inline std::size_t addEntry(State &S, Position Pos) {
  if (S.Tree.Entries.Size == S.Tree.Entries.Capacity)
    abi::reserveNode(&S, Pos);
  return S.Tree.Entries.Size++;
}

/// A node with children, in a program that builds its tree in preorder.
inline Position runParent(const Step &Is, State &S, Position Pos,
                          abi::Word Depth) {
  std::size_t At = addEntry(S, Pos);
  Position After = Is.Ops[0](S, Pos, Depth);
  if (After)
    S.Tree.Entries[At] = {Is.E->Index, S.offset(Pos),
                          S.offset(spanEnd(Is, S, Pos, After)),
                          static_cast<std::uint32_t>(S.Tree.Entries.Size - At)};
  return After;
}

/// Writes the entry of a Node or Wrap after those from \p First on.
inline void enclose(ExprRef E, State &S, std::size_t First, Position Start,
                    Position End) {
  std::size_t At = addEntry(S, End);
  S.Tree.Entries[At] = {E->Index | (E->has(Collapses) ? tag::Collapsible : 0U),
                        S.offset(Start), S.offset(End),
                        static_cast<std::uint32_t>(At - First + 1)};
}

/// A leaf, or any node in a program that builds its tree in postorder.
inline Position runNode(const Step &Is, State &S, Position Pos,
                        abi::Word Depth) {
  std::size_t First = S.Tree.Entries.Size;
  Position After = Is.Ops[0](S, Pos, Depth);
  if (!After)
    return nullptr;
  if (Is.E->has(Collapses) && S.Tree.holdsOneNode(First)) {
    S.Tree.Entries.back().Tag &= ~TreeEntry::FieldMask;
    return After;
  }
  enclose(Is.E, S, First, Pos, spanEnd(Is, S, Pos, After));
  if (Is.E->has(Narrow))
    abi::narrowNode(&S, First);
  return After;
}

inline Position runLeaves(const Step &Is, State &S, Position Pos,
                          abi::Word Depth) {
  Position After = Is.Ops[0](S, Pos, Depth);
  if (!After || After == Pos)
    return After;
  enclose(Is.E, S, S.Tree.Entries.Size, Pos, After);
  if (After == Pos + 1)
    S.Tree.Entries.back().Tag &= ~(tag::LeafRun & ~TreeEntry::Leaf);
  return After;
}

/// Gives a field to the nodes of its operand, unless they have one. Several are
/// put under an entry of tag::Siblings, which does that when it is finished.
inline Position runField(const Step &Is, State &S, Position Pos,
                         abi::Word Depth) {
  std::size_t First = S.Tree.Entries.Size;
  Position After = Is.Ops[0](S, Pos, Depth);
  if (!After || S.Tree.Entries.Size == First)
    return After;
  if (!S.Tree.holdsOneNode(First))
    enclose(Is.E, S, First, Pos, After);
  else if (std::uint32_t &Tag = S.Tree.Entries.back().Tag;
           !(Tag & TreeEntry::FieldMask))
    Tag |= Is.E->Index & TreeEntry::FieldMask;
  return After;
}

inline Position runGroup(const Step &Is, State &S, Position Pos,
                         abi::Word Depth) {
  OpenGroup Outer =
      std::exchange(S.Group, {static_cast<std::uint32_t>(S.Tree.Entries.Size),
                              S.offset(Pos)});
  Pos = Is.Ops[0](S, Pos, Depth);
  S.Group = Outer;
  return Pos;
}

// Backing up may undo a wrap and leave the entries before it. So unlike a Node,
// it never changes those.
inline Position runWrap(const Step &Is, State &S, Position Pos, abi::Word) {
  if (Is.E->has(Collapses) && S.Tree.holdsOneNode(S.Group.First) &&
      !(S.Tree.Entries.back().Tag & TreeEntry::FieldMask))
    return Pos;
  Position Start = S.Begin + S.Group.Start;
  enclose(Is.E, S, S.Group.First, Start, S.trim(Start, Pos));
  return Pos;
}

} // namespace metajit::interp

#endif
