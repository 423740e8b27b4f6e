//===- Heap.cpp - Making and collecting objects ---------------------------===//

#include "Classic/Lisp/Heap.h"

#include <utility>

using namespace metajit;
using namespace metajit::lisp;

/// What the allocator and our tables take for a box, besides the box itself.
static constexpr std::size_t BoxOverhead = 64;
static constexpr std::size_t UsualAllowance = 256 << 10;

Heap::Heap(Budget &Account)
    : Account(Account), Symbols(Account), FreeSymbols(Account), Gray(Account) {
  for (std::string_view Name :
       {"NIL", "T", "QUOTE", "FUNCTION", "LAMBDA", "DE", "SETQ", "COND", "AND",
        "OR", "PROG", "PROGN", "GO", "RETURN", "*RAISE", "EMSG*", "$EOL$",
        "$EOF$"})
    intern(Name);
  while (Symbols.Size < sym::NumFixed)
    uninterned("");
  for (SymbolId Id : {sym::Nil, sym::Raise, sym::ErrorMessage, sym::Blocks})
    Symbols[Id].Value = {};
  Symbols[sym::T].Value = Object::truth(true);
  Symbols[sym::GensymCount].Value = Object::integer(0);
  Object LineEnd = intern("\n"), End = uninterned("$EOF$");
  Symbols[sym::EndOfLine].Value = LineEnd;
  Symbols[sym::EndOfFile].Value = End;
}

Heap::Heap(Budget &Account, const Heap &Frozen)
    : Account(Account), Symbols(Account), Base(&Frozen), FreeSymbols(Account),
      Gray(Account),
      Allowance(std::min(UsualAllowance, Account.available() / 4)) {
  Symbols.append(Frozen.Symbols.from(0));
}

Heap::~Heap() { Account.refund(Charged); }

void Heap::charge(std::size_t Bytes) {
  Account.charge(Bytes);
  Charged += Bytes;
}

void Heap::release(Cell &Unused) {
  Unused.IsMarked = false;
  Unused.Cdr = reinterpret_cast<std::uintptr_t>(FreeCells);
  FreeCells = &Unused;
}

void Heap::addChunk() {
  charge(sizeof(Chunk));
  for (Cell &Fresh :
       *Chunks.emplace_back(std::make_unique_for_overwrite<Chunk>()))
    release(Fresh);
}

void Heap::keep(std::unique_ptr<Box> Made, std::size_t Bytes) {
  Made->Bytes = Bytes + BoxOverhead;
  charge(Made->Bytes);
  Allocated += Made->Bytes;
  Boxes.push_back(std::move(Made));
}

Object Heap::list(std::span<const Object> Elements, Object Tail) {
  for (std::size_t I = Elements.size(); I--;)
    Tail = cons(Elements[I], Tail);
  return Tail;
}

Object Heap::string(std::string_view Text) {
  auto Made = std::make_unique<String>();
  Made->Text = Text;
  Object Result = Object::of(Made.get());
  keep(std::move(Made), sizeof(String) + Text.size());
  return Result;
}

Object Heap::vector(std::size_t Size) {
  if (Size > Account.available() / sizeof(Object))
    throw OverBudget();
  auto Made = std::make_unique<Vector>();
  Made->Elements.resize(Size);
  Object Result = Object::of(Made.get());
  keep(std::move(Made), sizeof(Vector) + Size * sizeof(Object));
  return Result;
}

Object Heap::adopt(std::unique_ptr<Code> Body) {
  // Its buffers have charged for themselves.
  Allocated += Body->Body.Capacity * sizeof(Instruction) +
               Body->Constants.Capacity * sizeof(Object);
  Object Result = Object::of(Body.get());
  keep(std::move(Body), sizeof(Code));
  return Result;
}

Object Heap::uninterned(std::string_view Name) {
  Symbol Fresh{.Name = &string(Name).as<String>()};
  Allocated += sizeof(Symbol);
  if (FreeSymbols.Size) {
    SymbolId Id = FreeSymbols[--FreeSymbols.Size];
    Symbols[Id] = Fresh;
    return Object::symbol(Id);
  }
  if (Symbols.Size == UINT32_MAX)
    throw OverBudget();
  Symbols.push(Fresh);
  return Object::symbol(Symbols.Size - 1);
}

Object Heap::intern(std::string_view Name) {
  for (const Heap *In = this; In; In = In->Base)
    if (auto At = In->Interned.find(Name); At != In->Interned.end())
      return Object::symbol(At->second);
  Object Made = uninterned(Name);
  Symbols[Made.id()].IsInterned = true;
  Interned.emplace(name(Made), Made.id());
  return Made;
}

void Heap::freeze() {
  for (const std::unique_ptr<Chunk> &Cells : Chunks)
    for (Cell &Pair : *Cells)
      Pair.IsMarked = true;
  for (const std::unique_ptr<Box> &Held : Boxes)
    Held->IsMarked = true;
}

/// Sets \p IsMarked, and says whether that is news. It must not write to a mark
/// that is set, as other threads may be reading it.
static bool setMark(bool &IsMarked) {
  if (IsMarked)
    return false;
  IsMarked = true;
  return true;
}

void Heap::visit(Object Found) {
  if (Found.isString())
    setMark(Found.as<String>().IsMarked);
  else if ((Found.isPair() && setMark(Found.as<Cell>().IsMarked)) ||
           (Found.isSymbol() && setMark(Symbols[Found.id()].IsMarked)) ||
           (Found.isVector() && setMark(Found.as<Vector>().IsMarked)) ||
           (Found.Is == Type::Code && setMark(Found.as<Code>().IsMarked)))
    Gray.push(Found);
}

void Heap::visit(const Symbol &Found) {
  for (Object Part : {Found.Value, Found.Function, Found.Properties,
                      Found.Entries, Object::of(Found.Name)})
    visit(Part);
}

void Heap::drain() {
  while (Gray.Size) {
    Object Next = Gray[--Gray.Size];
    if (Next.isPair()) {
      visit(Next.cdr());
      visit(Next.car());
    } else if (Next.isSymbol()) {
      visit(Symbols[Next.id()]);
    } else if (Next.isVector()) {
      for (Object Element : Next.as<Vector>().Elements)
        visit(Element);
    } else {
      visit(Next.as<Code>().Definition);
      for (Object Constant : Next.as<Code>().Constants)
        visit(Constant);
    }
  }
}

void Heap::mark(Object Root) {
  ++NumRoots;
  visit(Root);
  drain();
}

void Heap::mark(const Symbol &Saved) {
  visit(Saved);
  drain();
}

void Heap::sweepSymbols() {
  // Two kinds of symbol are roots too: those of the frozen heap, whose code may
  // name them, and those that have state and can be named again.
  for (SymbolId Id = 0; Id < Symbols.Size; ++Id)
    if (Id < Base->Symbols.Size ||
        (Symbols[Id].IsInterned && Symbols[Id].hasState()))
      mark(Object::symbol(Id));
  for (SymbolId Id = 0; Id < Symbols.Size; ++Id) {
    Symbol &Entry = Symbols[Id];
    if (std::exchange(Entry.IsMarked, false) || !Entry.Name)
      continue;
    if (Entry.IsInterned)
      Interned.erase(Entry.Name->Text);
    Entry = {};
    FreeSymbols.push(Id);
  }
}

void Heap::sweep() {
  sweepSymbols();
  std::erase_if(Boxes, [this](const std::unique_ptr<Box> &Held) {
    if (std::exchange(Held->IsMarked, false))
      return false;
    Account.refund(Held->Bytes);
    Charged -= Held->Bytes;
    return true;
  });
  FreeCells = nullptr;
  std::erase_if(Chunks, [this](const std::unique_ptr<Chunk> &Cells) {
    if (std::ranges::none_of(*Cells, &Cell::IsMarked)) {
      Account.refund(sizeof(Chunk));
      Charged -= sizeof(Chunk);
      return true;
    }
    for (Cell &Pair : *Cells)
      if (!std::exchange(Pair.IsMarked, false))
        release(Pair);
    return false;
  });

  // The next collection waits until as many bytes have been allocated as this
  // one had to look at, which keeps the total time linear. Near the limit on
  // memory it comes sooner, so that it is not garbage that reaches the limit.
  std::size_t Work = Charged + Symbols.Size * sizeof(Object) +
                     std::exchange(NumRoots, 0) * sizeof(Object);
  Allowance = std::clamp(Account.available() / 2, Work / 16,
                         std::max(Work, UsualAllowance));
  Allocated = 0;
}
