//===- Store.cpp - Stacks and slots, with undo ----------------------------===//
//
// Undo works as a Prolog trail does: each change logs what it overwrites, and
// backing up takes the entries back in reverse order.
//
// A memo needs the opposite, to do again what a call did. It reads the call's
// part of the trail and keeps only the net effect: the last value of each slot,
// and for each stack what was popped and what is left on top. Many pushes are
// kept as one Segment, which is opened only when something looks inside it.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Store.h"
#include "Runtime/Arena.h"

#include <vector>

using namespace metajit;

void Store::reset(std::size_t NumSlots) {
  for (Buffer<Value> &Stack : Stacks)
    Stack.Size = 0;
  Slots.Size = Trail.Size = Segments.Size = 0;
  Slots.appendZeros(NumSlots);
  Open = 0;
  Foreign = nullptr;
}

void Store::undo(std::size_t Mark) {
  while (Trail.Size > Mark) {
    const Change &C = Trail[--Trail.Size];
    switch (C.Kind) {
    case Change::Push:
      --Stacks[C.Index].Size;
      break;
    case Change::Pop:
      Stacks[C.Index].push(C.Held);
      break;
    case Change::Set:
      Slots[C.Index] = C.Held;
      break;
    case Change::Foreign:
      Foreign->undo(C.Held.Bits);
      break;
    case Change::Extend:
      Texts->retract(C.Held);
      break;
    case Change::Restore:
    case Change::Nothing:
      break;
    }
  }
}

void Store::unfold(unsigned Stack, std::size_t Depth) {
  Buffer<Value> &S = Stacks[Stack];
  std::size_t Plain = 0;
  while (Plain < S.Size && Plain <= Depth &&
         S[S.Size - 1 - Plain].Kind != ValueKind::Segment)
    ++Plain;
  if (Plain == S.Size || Plain > Depth)
    return;

  // This goes through pop() and push(), so backing up closes the segments
  // again.
  std::vector<Value> Lifted;
  while (S.Size && Lifted.size() <= Depth) {
    Value Top = pop(Stack);
    if (Top.Kind != ValueKind::Segment)
      Lifted.push_back(Top);
    else
      for (std::size_t I = 0; I < Top.Size; ++I)
        push(Stack, Segments[Top.Bits + I]);
  }
  for (; !Lifted.empty(); Lifted.pop_back())
    push(Stack, Lifted.back());
}

std::span<const Value> Store::contents(unsigned Stack) {
  peek(Stack, SIZE_MAX);
  return Stacks[Stack].from(0);
}

/// Appends a Set for each slot that was assigned since \p Mark. Assignments in
/// a scope that has ended do not count: for `set A; scope A (set A)`, only the
/// first does. The trail is read backwards, so the Restore of a scope is met
/// before what the scope holds.
void Store::summarizeSlots(std::size_t Mark, Buffer<Change> &Redo) {
  std::size_t First = Redo.Size;
  RestoredFrom.Size = 0;
  for (std::size_t I = Trail.Size; I-- > Mark;) {
    const Change &C = Trail[I];
    if (C.Kind != Change::Set && C.Kind != Change::Restore)
      continue;
    Change *Scope = std::ranges::find(RestoredFrom, C.Index, &Change::Index);
    bool IsKnown = Scope != RestoredFrom.end();
    if (IsKnown && I >= Scope->Held.Bits)
      continue;
    if (C.Kind == Change::Set)
      Redo.push({Change::Set, C.Index, Slots[C.Index]});
    else
      *(IsKnown ? Scope : RestoredFrom.extend(1)) = C;
  }
  std::ranges::sort(Redo.from(First), {}, &Change::Index);
  Redo.Size -= std::ranges::unique(Redo.from(First), {}, &Change::Index).size();
}

void Store::summarize(std::size_t Mark, Buffer<Change> &Redo,
                      std::size_t MaxCopied) {
  summarizeSlots(Mark, Redo);
  std::size_t Popped[NumStacks] = {}, Pushed[NumStacks] = {};
  for (Change &C : Trail.from(Mark)) {
    if (C.Kind == Change::Push)
      ++Pushed[C.Index];
    else if (C.Kind == Change::Pop && Pushed[C.Index])
      --Pushed[C.Index];
    else if (C.Kind == Change::Pop)
      ++Popped[C.Index];
    // The memo may hold that text, so backing up must not give its bytes away.
    else if (C.Kind == Change::Extend)
      C.Kind = Change::Nothing;
  }

  for (unsigned Stack = 0; Stack < NumStacks; ++Stack) {
    for (std::size_t I = 0; I < Popped[Stack]; ++I)
      Redo.push({Change::Pop, Stack, {}});
    std::span<Value> Left =
        Stacks[Stack].from(Stacks[Stack].Size - Pushed[Stack]);
    // The pops above may be those of unfold(), so redo() must find the same
    // Segment on the stack. It does: a rule that pops its caller's values gets
    // no memo, and a seed of left recursion is redone in the state in which it
    // was made.
    if (Left.size() <= MaxCopied) {
      for (Value V : Left)
        Redo.push({Change::Push, Stack, V});
      continue;
    }
    Redo.push({Change::Push,
               Stack,
               {Segments.Size, static_cast<std::uint32_t>(Left.size()),
                ValueKind::Segment}});
    Segments.append(Left);
  }
}

void Store::redo(std::span<const Change> Changes) {
  for (const Change &C : Changes) {
    if (C.Kind == Change::Push)
      push(C.Index, C.Held);
    else if (C.Kind == Change::Pop)
      pop(C.Index);
    else
      set(C.Index, C.Held);
  }
}
