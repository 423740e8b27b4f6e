//===- Store.h - Stacks and slots, with undo --------------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_STORE_H
#define METAJIT_RUNTIME_STORE_H

#include "Runtime/Buffer.h"
#include "Runtime/Value.h"
#include "metajit/Observer.h"

#include <string>
#include <utility>

namespace metajit {

class Arena;

/// Stacks 0 to 9 are the grammar's own. These others keep logs, which so get
/// undo and memoization for nothing.
enum : unsigned {
  NumUserStacks = 10,
  /// Symbols in order of entry, with repeats.
  EnteredStack = NumUserStacks,
  /// What open blocks will restore.
  ScopeStack,
  /// Arguments of rules that are bound at run time.
  BindingStack,
  /// Calls of the host that wait for the input to be accepted.
  DeferredStack,
  /// Errors that were recovered from.
  ErrorStack,
  /// Text for the operations of Clues.h, such as the brackets that are open.
  ClueStack,
  NumStacks
};

/// State that a notation's operations keep for the length of one run.
class Extension {
public:
  virtual ~Extension() = default;
  /// Takes back the change that was logged with Store::logForeign.
  virtual void undo(std::uint64_t /*Cookie*/) {}
  /// A value of ValueKind::Foreign, for people to read.
  virtual std::string show(Value) const { return "?"; }
  /// Adds its own variables and symbols.
  virtual void describe(Snapshot &) const {}
};

/// One change, as the trail logs it for undo and a memo keeps it for redo.
struct Change {
  enum KindType : std::uint32_t {
    Push,
    Pop,
    Set,
    Foreign,
    /// A text grew in place, where Held was all that its block had in use.
    Extend,
    /// A slot has the value again that it had when the trail's size was Held.
    Restore,
    Nothing
  } Kind;
  /// The stack or slot.
  std::uint32_t Index;
  Value Held;
};

/// The state that backing up restores from a trail. Changes are logged only
/// while a mark is open, and the trail is dropped with the last mark.
struct Store {
  explicit Store(Budget &Account)
      : Store(Account, std::make_index_sequence<NumStacks>()) {}

  /// Leaves empty stacks, and \p NumSlots slots that hold 0.
  void reset(std::size_t NumSlots);

  void push(unsigned Stack, Value V) {
    Stacks[Stack].push(V);
    log({Change::Push, Stack, {}});
  }
  /// The value \p Depth below the top, or null if the stack is not that deep.
  const Value *peek(unsigned Stack, std::size_t Depth) {
    if (Segments.Size) [[unlikely]]
      unfold(Stack, Depth);
    Buffer<Value> &S = Stacks[Stack];
    return Depth < S.Size ? &S[S.Size - 1 - Depth] : nullptr;
  }
  /// Removes the top value, which peek() must have found.
  Value pop(unsigned Stack) {
    Value V = Stacks[Stack].back();
    log({Change::Pop, Stack, V});
    --Stacks[Stack].Size;
    return V;
  }
  /// Mirrored by Emitter::assignInline.
  void set(std::uint32_t Slot, Value V) {
    log({Change::Set, Slot, Slots[Slot]});
    Slots[Slot] = V;
  }
  /// Has Extension::undo called if this point is backed up over.
  void logForeign(std::uint64_t Cookie) {
    log({Change::Foreign, 0, {Cookie, 0, ValueKind::Foreign}});
  }
  /// Gives \p Slot back the value \p Old, which it had when the trail's size
  /// was \p Mark. A memo does not replay what was assigned to it in between.
  void restore(std::uint32_t Slot, Value Old, std::size_t Mark) {
    log({Change::Restore, Slot, {Mark, 0, ValueKind::Number}});
    Slots[Slot] = Old;
  }
  /// Has Arena::retract called if this point is backed up over.
  void logExtension(Value InUse) { log({Change::Extend, 0, InUse}); }
  /// The whole of a stack, from its bottom.
  std::span<const Value> contents(unsigned Stack);

  /// Opens a mark, and returns what to give undo(). This and close() are
  /// mirrored by Emitter::save, release and restore.
  std::size_t open() {
    ++Open;
    return Trail.Size;
  }
  void undo(std::size_t Mark);
  void close() {
    if (!--Open)
      Trail.Size = 0;
  }

  /// Appends to \p Redo the net effect of the changes since \p Mark. More than
  /// \p MaxCopied pushes become one Segment, so that nested memos copy each
  /// value once.
  void summarize(std::size_t Mark, Buffer<Change> &Redo, std::size_t MaxCopied);
  void redo(std::span<const Change> Changes);

  Buffer<Value> Stacks[NumStacks];
  /// The grammar's variables, then the attributes of symbols.
  Buffer<Value> Slots;
  Buffer<Change> Trail;
  /// The values that Segments stand for.
  Buffer<Value> Segments;
  /// For summarizeSlots(): the outermost Change::Restore of each slot so far.
  Buffer<Change> RestoredFrom;
  /// The number of open marks.
  std::uint64_t Open = 0;
  Arena *Texts = nullptr;
  Extension *Foreign = nullptr;

private:
  template <std::size_t... I>
  Store(Budget &Account, std::index_sequence<I...>)
      : Stacks{Buffer<Value>((void(I), Account))...}, Slots(Account),
        Trail(Account), Segments(Account), RestoredFrom(Account) {}

  void log(const Change &C) {
    if (Open)
      Trail.push(C);
  }
  /// Opens the Segments among the top \p Depth + 1 values.
  void unfold(unsigned Stack, std::size_t Depth);
  void summarizeSlots(std::size_t Mark, Buffer<Change> &Redo);
};

} // namespace metajit

#endif
