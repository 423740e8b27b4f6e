//===- Probes.cpp - What a program that explains has added ----------------===//

#include "Transforms/Probes.h"
#include "Runtime/Clues.h"
#include "Runtime/Store.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

static Operand clueStack() { return Operand::stack(ClueStack); }

Probes::Probes(Builder &B, bool AtEndOnly)
    : B(B), AtEndOnly(AtEndOnly), Slot(B.M.addSlot()) {}

std::uint32_t Probes::indexOf(Expectation What) {
  auto Identify = [](ExprRef E) -> Identity {
    if (!E)
      return {};
    if (E->is(Kind::Call) || E->is(Kind::Literal))
      return {E->K, E->Index, E->Text};
    return {Kind::Note, E->Id, {}};
  };
  auto [At, IsNew] =
      Indices.try_emplace({What.Role, Identify(What.Next),
                           Identify(What.Opener), What.Token, What.IsInferred},
                          B.M.Notes.size());
  if (IsNew)
    B.M.Notes.push_back(std::move(What));
  return At->second;
}

template <typename Function>
OperationRef Probes::operation(std::uint32_t Index, Function Make) {
  OperationRef &Known = Operations[Index];
  return Known ? Known : Known = Make(Index);
}

ExprRef Probes::note(Expectation What, bool IsFirm) {
  std::uint32_t Index = indexOf(std::move(What));
  if (!AtEndOnly)
    return B.make(
        {.K = Kind::Note, .Flags = IsFirm ? Firm : Flag(), .Index = Index});
  OperationRef Reach = operation(
      Index, [this](std::uint32_t Note) { return ops::reachEnd(Note, Slot); });
  return B.optional(
      B.sequence({B.notFollowedBy(B.byte(anything())), B.action(Reach)}));
}

// The place lies on a stack, and not in a Scope, so that the sequence stays
// flat. Backing up takes it off again.
ExprRef Probes::opening(ExprRef Opener, std::size_t Count) {
  return B.capture(Opener, std::vector(Count, clueStack()));
}

ExprRef Probes::beforeCloser(ExprRef Opener, ExprRef Closer) {
  std::uint32_t Index =
      indexOf({.Role = Expectation::Closer, .Next = Closer, .Opener = Opener});
  return B.action(operation(Index, ops::noteOpener), {clueStack()});
}

ExprRef Probes::comment(ExprRef Written, ExprRef Opener, ExprRef Rest) {
  std::uint32_t Index = indexOf({.Role = Expectation::Comment,
                                 .Next = Written,
                                 .Opener = Written->Ops[0]});
  ExprRef Unclosed = B.action(operation(Index, ops::noteText));
  return B.sequence(
      {Opener, B.choice({Rest, B.sequence({Unclosed, B.fail()})})});
}

ExprRef Probes::beforeReference(ExprRef Action) {
  Operand Text = Action->Sources[0];
  if (Text.Kind == Operand::Stack)
    Text = Operand::peek(Text.Index, 0);
  std::uint32_t Index = indexOf({Expectation::Reference, Action});
  return B.action(operation(Index, ops::noteText), {Text});
}

ExprRef Probes::beforeAction(ExprRef Action) {
  return B.action(
      operation(indexOf({Expectation::Action, Action}), ops::beginAction));
}

ExprRef Probes::token(ExprRef Token, bool IsRun) {
  OperationRef &Note = NoteToken[IsRun];
  if (!Note)
    Note = ops::noteToken(IsRun);
  return B.sequence(
      {B.capture(Token, {clueStack()}), B.action(Note, {clueStack()})});
}

ExprRef Probes::blaming(ExprRef Body) {
  ExprRef Start = B.action(ops::currentOffset(), {}, {Operand::slot(Slot)});
  return B.scope(Slot, B.sequence({Start, Body}));
}

ExprRef Probes::beforeBlame() {
  return B.action(ops::pointAtLastToken(), {Operand::slot(Slot)});
}

ExprRef Probes::framed(RuleId Id, ExprRef Body, bool IsEntry) {
  // One reader in the open keeps the slot from being dropped as unused.
  std::vector<Operand> Count{Operand::slot(Slot)};
  ExprRef Enter = B.action(ops::enterRule(Id, Slot),
                           IsEntry ? Count : std::vector<Operand>(), Count);
  return B.scope(Slot, B.sequence({Enter, Body}));
}
