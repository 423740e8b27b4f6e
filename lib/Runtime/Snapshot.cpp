//===- Snapshot.cpp - The state of a run, for an Observer -----------------===//

#include "Runtime/Snapshot.h"
#include "Runtime/Machine.h"

#include <algorithm>
#include <string>

using namespace metajit;

Snapshot metajit::takeSnapshot(Machine &M) {
  Store &Data = M.Data;
  const Extension *Foreign = Data.Foreign;
  auto Show = [Foreign](Value V) {
    Value::Spelling Room;
    return V.Kind == ValueKind::Foreign && Foreign ? Foreign->show(V)
                                                   : std::string(V.spell(Room));
  };
  auto IsSet = [](Value V) { return V.Kind != ValueKind::Number || V.Bits; };
  Snapshot Shot;
  for (unsigned I = 0; I < NumUserStacks; ++I) {
    // Reading a stack opens its Segments. That is undone, so that it leaves no
    // trace in a memo that is being made.
    Mark Before(M);
    std::span<const Value> Held = Data.contents(I);
    if (!Held.empty())
      Shot.Stacks.push_back({'*' + std::to_string(I), {}});
    for (auto V = Held.rbegin(); V != Held.rend(); ++V)
      Shot.Stacks.back().Values.push_back(Show(*V));
    Before.undo(M);
    Mark::close(M);
  }
  const std::vector<std::string> &Names = M.job().Program.SlotNames;
  for (std::size_t I = 0; I < std::min(Names.size(), Data.Slots.Size); ++I)
    if (!Names[I].empty() && IsSet(Data.Slots[I]))
      Shot.Variables.push_back({Names[I], {Show(Data.Slots[I])}});
  for (std::uint32_t Symbol = 0; Symbol < M.Symbols.size(); ++Symbol) {
    Snapshot::Entry Entry{std::string(M.Symbols.name(Symbol)), {}};
    bool Any = false;
    for (unsigned I = 0; I < SymbolTable::NumAttributes; ++I) {
      std::uint32_t Slot = M.attributeSlot(Symbol, I);
      Any |= IsSet(Data.Slots[Slot]);
      Entry.Values.push_back(Show(Data.Slots[Slot]));
    }
    if (Any)
      Shot.Symbols.push_back(std::move(Entry));
  }
  if (Foreign)
    Foreign->describe(Shot);
  return Shot;
}
