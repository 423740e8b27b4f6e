//===- Forward.cpp - Tokens straight to the action that pops them ---------===//
//
// Most tokens are pushed only to be popped a moment later in the same sequence.
// Such text goes in an Operand::Local, which needs neither a stack nor undo.
// Tests on the way may look at it there too:
//
//   {text(x) -> *0} ({le *0(0), 9} / {error *0}) {*0 -> out}
//   {text(x) -> local0} ({le local0, 9} / {error local0}) {local0 -> out}
//
// The pass walks each sequence with a model of the top of stack 0, in which the
// nth token has local n. It forgets the model at anything that might see the
// stack or overwrite a local, and those tokens are then pushed as before.
// Expr::setsLocal() says who may read a local.
//
// The same is done for the stack on which a diagnosing program keeps the places
// of tokens and brackets. One stack's locals are never live across a capture
// for the other, so the two can share them.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Store.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class Forwarder {
public:
  Forwarder(Builder &B, FactTable &Table, Operand Stack)
      : B(B), Table(Table), Stack(std::move(Stack)) {}
  ExprRef visit(ExprRef Sequence);

private:
  bool isBarrier(ExprRef E);
  ExprRef withTopAsLocal(ExprRef E);
  void takeFrom(std::size_t Action);

  Builder &B;
  FactTable &Table;
  const Operand Stack;
  ExprList Ops;
  /// A failure may leave what the sequence has pushed, so no token can be
  /// forwarded past anything that can fail.
  bool PushesPersist = false;
  struct Token {
    /// The index of its capture.
    std::size_t Capture;
    /// What the elements that look at it become, if it is forwarded.
    std::vector<std::pair<std::size_t, ExprRef>> Readers = {};
  };
  /// What is on top of the stack, the latest last.
  std::vector<Token> Pushed;
};
} // namespace

/// Whether \p E may see the stack, or needs the locals for itself.
bool Forwarder::isBarrier(ExprRef E) {
  const analysis::Facts &F = Table[E];
  bool Captures = false;
  forEach(E, [&](ExprRef Inner) { Captures |= Inner->is(Kind::Capture); });
  return Captures || (F.CanFail && PushesPersist) ||
         F.Does & (effect::Store | effect::Stateful | effect::Locals |
                   analysis::Irreversible);
}

/// Whether \p E has an operation that works on the stacks itself.
static bool seesStacks(ExprRef E) {
  return E->op() &&
         (E->op()->Is.ReadsStacks || E->op()->Is.Does & effect::Store);
}

/// \p E with the last token in its local, or null unless \p E leaves the stack
/// as it is and looks at nothing else there.
ExprRef Forwarder::withTopAsLocal(ExprRef E) {
  if (!E->mayReadOuterLocals() || E->is(Kind::Capture) || E->is(Kind::Scope) ||
      seesStacks(E) || Table[E].Does & effect::Observable ||
      std::ranges::count(E->targets(), Stack))
    return nullptr;
  if (!E->is(Kind::Action)) {
    ExprList Parts;
    for (ExprRef Op : E->Ops)
      if (!Parts.emplace_back(withTopAsLocal(Op)))
        return nullptr;
    return Parts == E->Ops ? E : B.withOps(E, Parts);
  }
  std::vector<Operand> Sources = E->sources();
  bool IsPopped = false;
  for (Operand &Source : Sources) {
    bool Pops = Source == Stack;
    if (!Pops && (Source.Kind != Operand::Peek || Source.Index != Stack.Index))
      continue;
    // Nothing sees what an action leaves if that always raises an error.
    if (std::exchange(IsPopped, Pops) ||
        (Pops ? !E->op() || E->op()->Is.CanSucceed : Source.Depth != 0))
      return nullptr;
    Source = Operand::local(Pushed.size() - 1);
  }
  return Sources == E->sources()
             ? E
             : B.at(E->Range).action(E->op(), std::move(Sources), E->targets());
}

/// Lets the element \p Action take the tokens that it pops from their locals,
/// and rewrites their captures and readers to match.
void Forwarder::takeFrom(std::size_t Action) {
  ExprRef E = Ops[Action];
  // Such an operation must find the stacks as they were.
  if (seesStacks(E) &&
      std::ranges::count(E->sources(), Stack) < std::ssize(Pushed))
    Pushed.clear();
  std::vector<Operand> Sources = E->sources();
  for (Operand &Source : Sources) {
    if (Source.Kind == Operand::Peek && Source.Index == Stack.Index)
      Pushed.clear();
    if (Source != Stack || Pushed.empty())
      continue;
    Source = Operand::local(Pushed.size() - 1);
    ExprRef &Capture = Ops[Pushed.back().Capture];
    Details More = *Capture->More;
    std::ranges::replace(More.Targets, Stack, Source);
    Capture = B.make(*Capture, std::move(More));
    for (auto [Index, Reader] : Pushed.back().Readers)
      Ops[Index] = Reader;
    Pushed.pop_back();
  }
  if (Sources != E->sources())
    Ops[Action] =
        B.at(E->Range).action(E->op(), std::move(Sources), E->targets());
  if (std::ranges::count(E->targets(), Stack) ||
      (PushesPersist && Table[E].CanFail))
    Pushed.clear();
}

ExprRef Forwarder::visit(ExprRef Sequence) {
  Ops = Sequence->Ops.vec();
  PushesPersist = Table[Sequence].Persists;
  Pushed.clear();
  for (std::size_t I = 0; I < Ops.size(); ++I) {
    ExprRef E = Ops[I];
    if (ExprRef Reader =
            Pushed.empty() || PushesPersist ? nullptr : withTopAsLocal(E)) {
      Pushed.back().Readers.emplace_back(I, Reader);
      continue;
    }
    if (E->is(Kind::Action)) {
      takeFrom(I);
      continue;
    }
    bool Pushes =
        E->is(Kind::Capture) && std::ranges::count(E->targets(), Stack) == 1;
    if (!Pushed.empty() && (Pushed.size() == Operand::NumLocals ||
                            isBarrier(Pushes ? E->operand() : E)))
      Pushed.clear();
    if (Pushes)
      Pushed.push_back({I});
  }
  return B.withOps(Sequence, Ops);
}

void transforms::forwardValues(Module &M, FactTable &Table) {
  Builder B(M);
  auto ForwardOn = [&](std::uint32_t Stack) {
    Forwarder F(B, Table, Operand::stack(Stack));
    rewrite(B,
            [&](ExprRef E) { return E->is(Kind::Sequence) ? F.visit(E) : E; });
  };
  ForwardOn(0);
  if (!M.Probes.empty())
    ForwardOn(ClueStack);
}
