//===- Dispatch.cpp - Choosing by the next byte ---------------------------===//
//
// Guards each alternative and each round of a loop with its FIRST set. Where
// guards are disjoint nothing goes on after a failure, so nothing is saved.
//
// An alternative that can match the empty text has every byte in that set, so
// FOLLOW is used to narrow it:
//
//   ('-' / ()) [0-9]+   =>   ([-] => '-' / [0-9] => ()) [0-9]+
//
// At any other byte the digits would fail, and no choice is left to go on. So
// the empty alternative may as well fail at once.
//
//===----------------------------------------------------------------------===//

#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class Dispatcher {
public:
  Dispatcher(Module &M, FactTable &Table, bool UsesFollow)
      : B(M), Table(Table), UsesFollow(UsesFollow) {}
  /// \p Follow holds the next bytes at which what comes after \p E can do
  /// anything but fail. It is every byte at the end of a rule, whose callers
  /// are not looked at.
  ExprRef visit(ExprRef E, const ByteSet &Follow);

private:
  ExprRef visitSequence(ExprRef E, ByteSet Follow);
  ExprRef visitChoice(ExprRef E, const ByteSet &Follow);
  ExprRef visitRepeat(ExprRef E, const ByteSet &Follow);

  Builder B;
  FactTable &Table;
  bool UsesFollow;
};
} // namespace

ExprRef Dispatcher::visitSequence(ExprRef E, ByteSet Follow) {
  ShortList<ExprRef> Ops(E->Ops.size());
  for (std::size_t I = Ops.size(); I--;) {
    Ops[I] = visit(E->Ops[I], Follow);
    if (UsesFollow)
      Follow = Table[E->Ops[I]].first(Follow);
  }
  return B.withOps(E, Ops);
}

ExprRef Dispatcher::visitChoice(ExprRef E, const ByteSet &Follow) {
  std::vector<ByteSet> Guards(E->Ops.size());
  ShortList<ExprRef> Ops(E->Ops.size());
  ByteSet Later;
  for (std::size_t I = E->Ops.size(); I--;) {
    const analysis::Facts &F = Table[E->Ops[I]];
    // In `(&'a' / 'ab') 'c'`, the first alternative matches at `ab` and then
    // the whole fails. Were it guarded by FOLLOW, the second would be tried and
    // could succeed. So FOLLOW applies only where no later one can start.
    bool IsLastResort = (F.first() & Later).none();
    Guards[I] = IsLastResort ? F.first(Follow) : F.first();
    Ops[I] = visit(E->Ops[I], IsLastResort ? Follow : anything());
    Later |= Guards[I];
  }
  Expr Guarded = *E;
  Guarded.Ops = Ops;
  return B.make(Guarded, {.Guards = std::move(Guards)});
}

ExprRef Dispatcher::visitRepeat(ExprRef E, const ByteSet &Follow) {
  if (E->operand()->is(Kind::Byte))
    return E;
  const analysis::Facts &F = Table[E->operand()];
  // In `(',' Item)* ')'`, a round that fails leaves the parse at a comma, where
  // the bracket fails too. The loop then need not be able to back up.
  bool CanCommit = !F.Nullable && (F.first() & Follow).none();
  ExprRef Round =
      visit(E->operand(), CanCommit ? F.first() | Follow : anything());
  Expr Guarded = *E;
  Guarded.Flags |= CanCommit ? Commits : 0;
  Guarded.Ops = std::span(&Round, 1);
  return B.make(Guarded, {.Guards = {F.first()}});
}

ExprRef Dispatcher::visit(ExprRef E, const ByteSet &Follow) {
  if (E->Ops.empty())
    return E;
  if (E->is(Kind::Sequence))
    return visitSequence(E, Follow);
  if (E->is(Kind::Choice))
    return visitChoice(E, Follow);
  if (E->is(Kind::Repeat))
    return visitRepeat(E, Follow);
  bool FailsWithOperand = E->is(Kind::Node) || E->is(Kind::Group) ||
                          E->is(Kind::Capture) || E->is(Kind::Scope);
  return B.mapOps(E, [&](ExprRef Op) {
    return visit(Op, FailsWithOperand ? Follow : anything());
  });
}

void transforms::dispatch(Module &M, FactTable &Table, bool UsesFollow) {
  Dispatcher D(M, Table, UsesFollow);
  for (Rule &R : M.Rules)
    R.Body = D.visit(R.Body, anything());
}
