//===- Probes.cpp - What a program that explains has added ----------------===//

#include "Transforms/Probes.h"
#include "Runtime/Clues.h"
#include "Runtime/Store.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

static Operand clueStack() { return Operand::stack(ClueStack); }

ProbeBuilder::ProbeBuilder(Builder &B, bool AtEndOnly)
    : B(B), AtEndOnly(AtEndOnly), Slot(B.M.addSlot()) {}

std::uint32_t ProbeBuilder::indexOf(Expectation What) {
  auto Identify = [](ExprRef E) -> Identity {
    if (!E)
      return {};
    if (E->is(Kind::Call) || E->is(Kind::Literal))
      return {E->K, E->Index, E->Text};
    return {Kind::Probe, E->Id, {}};
  };
  auto [At, IsNew] =
      Indices.try_emplace({What.Role, Identify(What.Next),
                           Identify(What.Opener), What.Token, What.IsInferred},
                          B.M.Probes.size());
  if (IsNew)
    B.M.Probes.push_back(std::move(What));
  return At->second;
}

template <typename Function>
OperationRef ProbeBuilder::operation(std::uint32_t Index, Function Make) {
  OperationRef &Known = Operations[Index];
  return Known ? Known : Known = Make(Index);
}

ExprRef ProbeBuilder::probe(Expectation What, bool IsPinned) {
  std::uint32_t Index = indexOf(std::move(What));
  if (!AtEndOnly)
    return B.make({.K = Kind::Probe,
                   .Flags = IsPinned ? Pinned : Flag(),
                   .Index = Index});
  OperationRef Reach = operation(Index, [this](std::uint32_t Probe) {
    return ops::reachEnd(Probe, Slot);
  });
  return B.optional(
      B.sequence({B.notFollowedBy(B.byte(anything())), B.action(Reach)}));
}

// The place lies on a stack, and not in a Scope, so that the sequence stays
// flat. Backing up takes it off again.
ExprRef ProbeBuilder::opening(ExprRef Opener, std::size_t Count) {
  return B.capture(Opener, std::vector(Count, clueStack()));
}

ExprRef ProbeBuilder::beforeCloser(ExprRef Opener, ExprRef Closer) {
  std::uint32_t Index =
      indexOf({.Role = Expectation::Closer, .Next = Closer, .Opener = Opener});
  return B.action(operation(Index, ops::probeOpener), {clueStack()});
}

ExprRef ProbeBuilder::comment(ExprRef Written, ExprRef Opener, ExprRef Rest) {
  std::uint32_t Index = indexOf({.Role = Expectation::Comment,
                                 .Next = Written,
                                 .Opener = Written->Ops[0]});
  ExprRef Unclosed = B.action(operation(Index, ops::probeText));
  return B.sequence(
      {Opener, B.choice({Rest, B.sequence({Unclosed, B.fail()})})});
}

ExprRef ProbeBuilder::beforeReference(ExprRef Action) {
  std::uint32_t Index = indexOf({Expectation::Reference, Action});
  return B.action(operation(Index, ops::probeText),
                  {Action->sources()[0].withoutPopping()});
}

ExprRef ProbeBuilder::beforeAction(ExprRef Action) {
  return B.action(
      operation(indexOf({Expectation::Action, Action}), ops::beginAction));
}

ExprRef ProbeBuilder::token(ExprRef Token, bool IsRun) {
  OperationRef &Probe = TokenProbes[IsRun];
  if (!Probe)
    Probe = ops::probeToken(IsRun);
  return B.sequence(
      {B.capture(Token, {clueStack()}), B.action(Probe, {clueStack()})});
}

ExprRef ProbeBuilder::blaming(ExprRef Body) {
  ExprRef Start = B.action(ops::currentOffset(), {}, {Operand::slot(Slot)});
  return B.scope(Slot, B.sequence({Start, Body}));
}

ExprRef ProbeBuilder::beforeBlame() {
  return B.action(ops::pointAtLastToken(), {Operand::slot(Slot)});
}

ExprRef ProbeBuilder::framed(RuleId Id, ExprRef Body, bool IsEntry) {
  // One reader in the open keeps the slot from being dropped as unused.
  std::vector<Operand> Count{Operand::slot(Slot)};
  ExprRef Enter = B.action(ops::enterRule(Id, Slot),
                           IsEntry ? Count : std::vector<Operand>(), Count);
  return B.scope(Slot, B.sequence({Enter, Body}));
}
