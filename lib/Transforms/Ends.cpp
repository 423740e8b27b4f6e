//===- Ends.cpp - Telling when a program looks at the end -----------------===//
//
// In a stream, more input can change a match only if some test has looked at
// the end of what there is so far. The engines look ahead as they please, so
// this is written into the IR of the exact program, before any pass has run.
// Each test first asks whether it is at the end:
//
//   [a-z]   =>   (!. reach-end)? [a-z]
//
// A literal that fails also asks whether the input ends in the middle of it.
//
// Text is skipped after the last token of a record too, and that must not hold
// the record back. So skipping that looks at the end goes to the end, and it is
// the next test, if there is any, that finds itself there. A rule that is
// called both inside and outside of skipping is copied for that.
//
// Reach.cpp has the cheap estimate that the fast program uses instead.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Series.h"
#include "Transforms/Series.h"

#include <map>
#include <utility>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class ExplicitEnds {
public:
  explicit ExplicitEnds(Module &M);
  void run();

private:
  RuleId instance(RuleId Id, bool InSkip);
  ExprRef visit(ExprRef E, bool InSkip);
  ExprRef visitAnew(ExprRef E, bool InSkip);
  ExprRef visitSkip(ExprRef E);

  Module &M;
  Builder B;
  FactTable Table;
  const std::vector<Rule> Old;
  bool Skips = false;
  /// All three by whether it is skipped text that is being read.
  Rewritten Done[2];
  ExprRef AtEnd[2];
  OperationRef InText[2] = {Series::reachEndIn(false),
                            Series::reachEndIn(true)};
  std::map<std::pair<RuleId, bool>, RuleId> Instances;
  std::vector<std::pair<RuleId, bool>> Waiting;
};
} // namespace

ExplicitEnds::ExplicitEnds(Module &M)
    : M(M), B(M), Table(M), Old(std::exchange(M.Rules, {})),
      Done{Rewritten(M), Rewritten(M)} {
  for (bool InSkip : {false, true})
    AtEnd[InSkip] =
        B.optional(B.sequence({B.notFollowedBy(B.byte(anything())),
                               B.action(Series::reachEnd(InSkip))}));
  for (const Rule &R : Old)
    forEach(R.Body, [this](ExprRef E) { Skips |= E->is(Kind::Skip); });
}

RuleId ExplicitEnds::instance(RuleId Id, bool InSkip) {
  auto [At, IsNew] = Instances.try_emplace({Id, InSkip}, M.Rules.size());
  if (IsNew) {
    M.addRule(Old[Id]);
    Waiting.push_back(At->first);
  }
  return At->second;
}

ExprRef ExplicitEnds::visitSkip(ExprRef E) {
  ExprRef Space = visit(E->operand(), /*InSkip=*/true);
  return B.withOps(
      E, {B.choice({B.catching(Space), B.action(Series::skipToEnd())})});
}

ExprRef ExplicitEnds::visit(ExprRef E, bool InSkip) {
  return Done[InSkip].get(E, [&] { return visitAnew(E, InSkip); });
}

ExprRef ExplicitEnds::visitAnew(ExprRef E, bool InSkip) {
  ExprRef Check = AtEnd[InSkip];
  B.at(E->Range);
  if (E->is(Kind::Call))
    return B.call(instance(E->Index, InSkip));
  // If skipping can raise an error, as for a comment that is never closed, the
  // record depends on it. It then waits for more input, as any other test does.
  if (E->is(Kind::Skip) && !InSkip && !(Table.known(E).Does & effect::Halts))
    return visitSkip(E);
  if (E->is(Kind::Literal) && E->Text.size() > 1) {
    ExprRef Begins =
        B.followedBy(B.literal(E->Text.substr(0, 1), E->has(IgnoreCase)));
    ExprRef IsCut = B.action(Series::reachEndInLiteral(
        std::string(E->Text), E->has(IgnoreCase), InSkip));
    return B.sequence(
        {Check, B.choice({E, B.sequence({Begins, IsCut, B.fail()})})});
  }
  if (E->is(Kind::Literal) || E->is(Kind::Byte) || E->is(Kind::Char))
    return B.sequence({Check, E});
  if (E->isLoop() && E->Min <= 1 && E->operand()->is(Kind::Char))
    return B.sequence({Check, E, Check});
  if (E->op() && E->op()->Is.MatchesOperand)
    return B.sequence(
        {B.action(InText[InSkip], {E->sources()[0].withoutPopping()}), E});
  // .LINE and .COLUMN give the place after the skipped text, which may go on.
  if (E->op() && E->op()->Is.Locates && Skips)
    return B.sequence({Check, E});
  return B.mapOps(E, [&](ExprRef Op) { return visit(Op, InSkip); });
}

void ExplicitEnds::run() {
  M.Entry = instance(M.Entry, /*InSkip=*/false);
  while (!Waiting.empty()) {
    auto [Id, InSkip] = Waiting.back();
    Waiting.pop_back();
    ExprRef Body = visit(Old[Id].Body, InSkip);
    M.Rules[Instances.at({Id, InSkip})].Body = Body;
  }
}

void transforms::makeEndsExplicit(Module &M) { ExplicitEnds(M).run(); }
