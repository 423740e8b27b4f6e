//===- DropUnobserved.cpp - Work that nothing looks at --------------------===//
//
// Drops pushes on stacks that are never read, assignments to slots that are
// never read, and then whatever only computed those values:
//
//   {text([0-9]+) -> *0}   =>   [0-9]+     if no action reads stack 0
//
// That is common in a program that only checks, as its writes have gone. The
// analysis is for the whole module: one reader anywhere keeps all the writers.
//
// A Skip records where skipped text lies, so that a span can leave it out.
// Where no node is made and no capture holds a Skip, it becomes its plain
// operand.
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// The stacks and slots that anything in a module reads.
struct Readers {
  explicit Readers(const Module &M) : Slots(M.SlotNames.size()) {
    for (const Rule &R : M.Rules)
      forEach(R.Body, [this](ExprRef E) { add(E); });
  }

  void add(ExprRef E) {
    for (const Operand &O : E->sources())
      if (O.Kind == Operand::Slot)
        Slots[O.Index] = Slots[O.Index] || E->op() || !E->targets().empty();
      else if (O.Kind != Operand::Constant)
        Stacks |= 1U << O.Index;
    if (E->op()) {
      Stacks |= E->op()->Is.ReadsStacks;
      AnySlot |= (E->op()->Is.Does & effect::Stateful) != 0;
    }
  }

  bool ignore(const Operand &Target) const {
    if (Target.Kind == Operand::Slot)
      return !AnySlot && !Slots[Target.Index];
    return Target.Kind == Operand::Stack && !(Stacks >> Target.Index & 1);
  }

  std::vector<bool> Slots;
  std::uint32_t Stacks = 0;
  /// Some operation may read slots that its operands do not name.
  bool AnySlot = false;
};
} // namespace

static ExprRef dropTargets(Builder &B, ExprRef E, const Readers &Read) {
  if (E->is(Kind::Scope) && Read.ignore(Operand::slot(E->Index)))
    return E->operand();
  if (!E->is(Kind::Action) && !E->is(Kind::Capture))
    return E;
  auto IsIgnored = [&](const Operand &O) { return Read.ignore(O); };
  if (std::ranges::any_of(E->targets(), IsIgnored)) {
    Details More = *E->More;
    std::erase_if(More.Targets, IsIgnored);
    E = B.make(*E, std::move(More));
  }
  if (!E->targets().empty() || (E->op() && !E->op()->Is.OnlyComputes))
    return E;
  if (E->is(Kind::Capture))
    return E->operand();
  // Reading a stack may pop it, or fail.
  ExprList Reads;
  for (const Operand &O : E->sources())
    if (O.Kind == Operand::Stack || O.Kind == Operand::Peek)
      Reads.push_back(B.action(nullptr, {O}));
  return B.sequence(Reads);
}

static bool measuresSkippedText(const Module &M) {
  // A capture may reach a Skip through calls. So the call graph gets one more
  // vertex, which calls every rule that any capture does.
  Graph Calls = callGraph(M);
  std::vector<bool> Skips(Calls.size() + 1);
  const std::uint32_t Captured = Calls.addVertex();
  bool Measures = false;
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    forEach(M.Rules[Id].Body, [&](ExprRef E) {
      Measures |= E->is(Kind::Node) || E->is(Kind::Wrap) ||
                  (E->op() && E->op()->Is.Does & effect::Skipped);
      if (E->is(Kind::Skip))
        Skips[Id] = true;
      if (E->is(Kind::Capture))
        forEach(E, [&](ExprRef Inner) {
          Measures |= Inner->is(Kind::Skip);
          if (Inner->is(Kind::Call))
            Calls.addEdge(Captured, Inner->Index);
        });
    });
  std::vector<bool> IsCaptured = reachableFrom(Calls, Captured);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    Measures |= IsCaptured[Id] && Skips[Id];
  return Measures;
}

void transforms::dropUnobserved(Module &M) {
  Builder B(M);
  Readers Read(M);
  rewrite(B, [&](ExprRef E) { return dropTargets(B, E, Read); });
  if (!measuresSkippedText(M))
    rewrite(B, [](ExprRef E) { return E->is(Kind::Skip) ? E->operand() : E; });
}
