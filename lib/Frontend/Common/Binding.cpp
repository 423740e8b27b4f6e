//===- Binding.cpp - Arguments that are bound at run time -----------------===//

#include "Frontend/Common/Binding.h"
#include "IR/Graph.h"
#include "Runtime/Machine.h"

#include <map>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::ir;

std::set<const Definition *>
frontend::findGrowingRules(const Definitions &Rules) {
  // The graph has a vertex for each parameter, and an edge to each parameter
  // that it is passed into. An edge enlarges if the argument is more than the
  // bare parameter. Arguments can grow without end just where such an edge lies
  // on a cycle.
  std::map<const Definition *, std::uint32_t> First;
  std::vector<const Definition *> Owners;
  for (const Definition &D : Rules.all())
    if (!D.Parameters.empty()) {
      First[&D] = Owners.size();
      Owners.insert(Owners.end(), D.Parameters.size(), &D);
    }
  Graph Flows(Owners.size());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> Enlarging;
  for (const auto &Entry : First)
    forEach(*Entry.first->Body, [&](const Term &Use) {
      for (std::uint32_t I = 0; Use.Kind == Term::Name && I < Use.Ops.size();
           ++I)
        forEach(*Use.Ops[I], [&](const Term &T) {
          if (T.Kind != Term::Parameter)
            return;
          std::uint32_t From = Entry.second + T.Min;
          Flows.addEdge(From, First.at(Use.Rule) + I);
          if (&T != &withoutBrackets(*Use.Ops[I]))
            Enlarging.emplace_back(From, Flows[From].back());
        });
    });

  Components Parts(Flows);
  std::set<std::uint32_t> GrowingParts;
  for (auto [From, To] : Enlarging)
    if (Parts.Of[From] == Parts.Of[To])
      GrowingParts.insert(Parts.Of[From]);
  std::set<const Definition *> Growing;
  for (std::uint32_t Part : GrowingParts)
    for (std::uint32_t Parameter : Parts.Members[Part])
      Growing.insert(Owners[Parameter]);
  return Growing;
}

// These operations find their frames only through the slot frame(), which is an
// operand. The analyses therefore see what they read, and they need not be
// marked as Stateful.
static Traits frameTraits() {
  return {.Does = effect::Store, .IsInternal = true};
}

OperationRef Binder::pushOperation() {
  return makeOperation(recipe<pushOperation>(), "bind", frameTraits(),
                       [](Machine &M, const char *Pos, std::span<Value> Args) {
                         auto Start = static_cast<std::int64_t>(
                             M.Data.Stacks[BindingStack].Size);
                         for (Value V : Args)
                           M.Data.push(BindingStack, V);
                         Args[0] = Value::number(Start);
                         return Pos;
                       });
}

OperationRef Binder::popOperation(std::size_t NumPicks) {
  return makeOperation(
      recipe<popOperation>(NumPicks), "unbind", frameTraits(),
      [NumPicks](Machine &M, const char *Pos, std::span<Value> Args) {
        for (std::size_t I = 0; I <= NumPicks; ++I)
          Args[0] = M.pop(Pos, BindingStack);
        return Pos;
      });
}

// An argument runs in the frame of the rule that wrote it. So this saves the
// current frame on the stack, selects the argument, and gives the frame of the
// caller.
OperationRef Binder::pickOperation(std::uint32_t Parameter) {
  return makeOperation(
      recipe<pickOperation>(Parameter), "pick", frameTraits(),
      [Parameter](Machine &M, const char *Pos, std::span<Value> Args) {
        M.Data.push(BindingStack, Args[0]);
        const Value *Current = &M.Data.Stacks[BindingStack][Args[0].Bits];
        M.Selector = Current[1 + Parameter].Bits;
        Args[0] = Current[0];
        return Pos;
      });
}

Operand Binder::frame() {
  if (!Frame)
    Frame = B.M.addSlot();
  return Operand::slot(*Frame);
}

ExprRef Binder::popFrame(std::size_t NumPicks) {
  return B.action(popOperation(NumPicks), {}, {frame()});
}

ExprRef Binder::bind(ExprRef Call, const std::vector<std::uint32_t> &Picks,
                     bool NeedsCaller) {
  // A frame holds where the caller's frame starts, and then the picks.
  std::vector<Operand> Contents{NeedsCaller ? frame() : Operand::constant("0")};
  for (std::uint32_t Pick : Picks)
    Contents.push_back(Operand::constant(std::to_string(Pick)));
  ExprRef Bound =
      B.sequence({B.action(pushOperation(), std::move(Contents), {frame()}),
                  Call, popFrame(Picks.size())});
  return NeedsCaller ? Bound : B.scope(frame().Index, Bound);
}

ExprRef Binder::pick(std::uint32_t Parameter, const ExprList &Arguments) {
  ExprList States{B.action(pickOperation(Parameter), {frame()}, {frame()})};
  std::vector<FlowEdges> Edges(1);
  for (ExprRef Argument : Arguments) {
    Edges[0].Next.push_back(States.size());
    Edges.push_back({{FlowEdges::Accept}});
    States.push_back(Argument);
  }
  return B.sequence({B.flow(States, std::move(Edges), Finite), popFrame(0)});
}
