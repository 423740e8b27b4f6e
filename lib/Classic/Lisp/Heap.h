//===- Heap.h - Making and collecting objects -------------------*- C++ -*-===//
//
// The collector marks and sweeps, and runs only when its owner asks. Making an
// object never frees another, so code that builds data does not have to name
// its roots. The owner calls mark() for each root and then sweep(). Marking has
// a stack of its own, so data may nest to any depth.
//
// Pairs lie in chunks, and the free ones form a list. Strings, vectors and code
// are Boxes, each allocated on its own. Symbols lie in a table, and are
// collected too: an interned symbol that nothing refers to, and that has no
// value, function or property, can be made again from its name. So a long input
// does not fill the table with its identifiers.
//
// A grammar's constants lie in a frozen heap, which all runs share. Each run
// has a heap on top of that, with its own copy of the symbols. Frozen objects
// are marked for ever, so a run's collector stops at them and never writes to
// them. They cannot refer to a run's objects, as they never change.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_LISP_HEAP_H
#define METAJIT_CLASSIC_LISP_HEAP_H

#include "Classic/Lisp/Code.h"

#include <array>
#include <memory>

namespace metajit::lisp {

struct Symbol {
  Object Value = Object::absent(), Function = Object::absent();
  /// A pair for each property, and a symbol for each flag.
  Object Properties;
  /// Its entries in the symbol table, the innermost first. Each is the level of
  /// a block, and then pairs of key and value.
  Object Entries;
  /// Null where this index is free.
  const String *Name = nullptr;
  /// The attempt in which it was last saved for backing up.
  std::uint64_t SavedIn = 0;
  enum ScopeType : std::uint8_t { Undeclared, Global, Fluid } Scope{};
  FunctionKind Kind = FunctionKind::Expr;
  /// Some form makes it a FEXPR or a macro, perhaps one that has not run yet.
  bool MayBeSpecial = false;
  bool IsInterned = false, IsMarked = false;

  bool hasState() const {
    return !Value.isAbsent() || !Function.isAbsent() || !Properties.isNil() ||
           !Entries.isNil();
  }
};

class Heap {
public:
  /// A heap with the symbols of `sym`.
  explicit Heap(Budget &Account);
  /// A heap that sees the objects of \p Frozen, and has a copy of its symbols.
  Heap(Budget &Account, const Heap &Frozen);
  ~Heap();

  Object cons(Object Car, Object Cdr) {
    if (!FreeCells) [[unlikely]]
      addChunk();
    Cell *Made = FreeCells;
    FreeCells = reinterpret_cast<Cell *>(Made->Cdr);
    *Made = {Car.Bits, Cdr.Bits, Car.Is, Cdr.Is, false, 0};
    Allocated += sizeof(Cell);
    return Object::of(Made);
  }
  Object list(std::span<const Object> Elements, Object Tail = {});
  Object list(std::initializer_list<Object> Elements) {
    return list(std::span(Elements));
  }
  Object string(std::string_view Text);
  /// All of its elements are NIL.
  Object vector(std::size_t Size);
  Object adopt(std::unique_ptr<Code> Body);

  Object intern(std::string_view Name);
  /// A symbol that is EQ to no other, whatever its name.
  Object uninterned(std::string_view Name);
  std::string_view name(Object Id) const { return Symbols[Id.id()].Name->Text; }

  /// Lets other heaps share its objects. It must not change afterwards.
  void freeze();

  bool wantsCollection() const { return Allocated > Allowance; }
  /// Keeps \p Root, and all that it holds, through the next sweep.
  void mark(Object Root);
  void mark(const Symbol &Saved);
  /// Frees all that is not marked, apart from symbols that can be named again
  /// and have some state.
  void sweep();

  Budget &Account;
  Buffer<Symbol> Symbols;

private:
  using Chunk = std::array<Cell, 512>;

  void addChunk();
  void release(Cell &Unused);
  void charge(std::size_t Bytes);
  void keep(std::unique_ptr<Box> Made, std::size_t Bytes);
  void visit(Object Found);
  void visit(const Symbol &Found);
  void drain();
  void sweepSymbols();

  const Heap *Base = nullptr;
  std::unordered_map<std::string_view, SymbolId> Interned;
  std::vector<std::unique_ptr<Chunk>> Chunks;
  std::vector<std::unique_ptr<Box>> Boxes;
  Cell *FreeCells = nullptr;
  Buffer<SymbolId> FreeSymbols;
  /// Objects that are marked, but whose parts may not be.
  Buffer<Object> Gray;
  std::size_t NumRoots = 0, Charged = 0;
  /// The bytes made since the last sweep, and those that call for the next.
  std::size_t Allocated = 0, Allowance = 0;
};

/// Makes a list from its first element on.
class ListBuilder {
public:
  explicit ListBuilder(Heap &Memory) : Memory(&Memory) {}

  bool empty() const { return Head.isNil(); }
  void add(Object Element) {
    Object Made = Memory->cons(Element, {});
    finish(Made);
    Last = &Made.as<Cell>();
  }
  Object finish(Object Tail = {}) {
    if (!Last)
      return Head = Tail;
    Last->Cdr = Tail.Bits;
    Last->CdrIs = Tail.Is;
    return Head;
  }

private:
  Heap *Memory;
  Object Head;
  Cell *Last = nullptr;
};

} // namespace metajit::lisp

#endif
