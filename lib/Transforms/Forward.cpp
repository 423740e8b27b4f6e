//===- Forward.cpp - Tokens straight to the action that pops them ---------===//
//
// Most tokens are pushed only to be popped a moment later in the same sequence.
// Such text goes in an Operand::Local, which needs neither a stack nor undo.
//
//===----------------------------------------------------------------------===//

#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class Forwarder {
public:
  Forwarder(Builder &B, FactTable &Table) : B(B), Table(Table) {}
  ExprRef visit(ExprRef Sequence);

private:
  bool isBarrier(ExprRef E);
  void takeFrom(std::size_t Action);

  Builder &B;
  FactTable &Table;
  ExprList Ops;
  /// The captures whose text is on top of stack 0, the latest last.
  std::vector<std::size_t> Pushed;
};
} // namespace

static const Operand MainStack = Operand::stack(0);

/// Whether \p E may see the stack, or needs the locals for itself.
bool Forwarder::isBarrier(ExprRef E) {
  const analysis::Facts &F = Table[E];
  bool Captures = false;
  forEach(E, [&](ExprRef Inner) { Captures |= Inner->is(Kind::Capture); });
  // In one pass, a failure leaves what was pushed.
  return Captures || (F.CanFail && B.M.IsOnePass) ||
         F.Does & (effect::Store | effect::Stateful | effect::Locals |
                   analysis::Lasting);
}

void Forwarder::takeFrom(std::size_t Action) {
  ExprRef E = Ops[Action];
  // An operation that works on the stacks itself must find them as they were.
  bool SeesStacks =
      E->Op && (E->Op->Is.ReadsStacks || E->Op->Is.Does & effect::Store);
  if (SeesStacks &&
      std::ranges::count(E->Sources, MainStack) < std::ssize(Pushed))
    Pushed.clear();
  std::vector<Operand> Sources = E->Sources;
  for (Operand &Source : Sources) {
    if (Source.Kind == Operand::Peek && !Source.Index)
      Pushed.clear();
    if (Source != MainStack || Pushed.empty())
      continue;
    Source = Operand::local(Pushed.size() - 1);
    Expr Capture = *Ops[Pushed.back()];
    std::ranges::replace(Capture.Targets, MainStack, Source);
    Ops[Pushed.back()] = B.make(std::move(Capture));
    Pushed.pop_back();
  }
  if (Sources != E->Sources)
    Ops[Action] = B.at(E->Range).action(E->Op, std::move(Sources), E->Targets);
  if (std::ranges::count(E->Targets, MainStack) ||
      (B.M.IsOnePass && Table[E].CanFail))
    Pushed.clear();
}

ExprRef Forwarder::visit(ExprRef Sequence) {
  Ops = Sequence->Ops;
  Pushed.clear();
  for (std::size_t I = 0; I < Ops.size(); ++I) {
    ExprRef E = Ops[I];
    if (E->is(Kind::Action)) {
      takeFrom(I);
      continue;
    }
    bool Pushes =
        E->is(Kind::Capture) && std::ranges::count(E->Targets, MainStack) == 1;
    if (!Pushed.empty() && (Pushed.size() == Operand::NumLocals ||
                            isBarrier(Pushes ? E->operand() : E)))
      Pushed.clear();
    if (Pushes)
      Pushed.push_back(I);
  }
  return B.withOps(Sequence, Ops);
}

void transforms::forwardValues(Module &M, FactTable &Table) {
  Builder B(M);
  Forwarder F(B, Table);
  rewrite(B, [&](ExprRef E) { return E->is(Kind::Sequence) ? F.visit(E) : E; });
}
