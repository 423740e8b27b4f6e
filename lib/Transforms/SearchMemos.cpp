//===- SearchMemos.cpp - A search in linear time --------------------------===//
//
// Every try of a search may repeat the work of those before it: on a long line
// of letters with no `=`, `[a-z_]* '='` would scan to its end from each of
// them. So all recursion gets memos, and two rewrites reach what those cannot;
// see Runtime/SearchMemo.h. A loop whose rounds do nothing but match can jump
// to where it ended before:
//
//   x*      =>  (x advance-loop)*
//
// And a recursive rule that has raised an error raises it again at once:
//
//   R = e   =>  R = enter-call (e leave-call / leave-call fail)
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Runtime/Series.h"
#include "Transforms/Series.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::ir;

void transforms::addSearchMemos(Module &M, bool MemoizesErrors) {
  M.RetriesAll = true;
  FactTable Table(M);
  Builder B(M);
  constexpr Effects Harmless = effect::Halts | effect::Skipped;
  const Operand Walk = Operand::slot(M.addSlot());
  std::uint32_t NumSites = 0;
  Rewritten Done(M);
  auto Visit = [&](auto &Self, ExprRef Old) -> ExprRef {
    return Done.get(Old, [&] {
      ExprRef E = B.mapOps(Old, [&](ExprRef Op) { return Self(Self, Op); });
      if (!Old->isLoop())
        return E;
      const analysis::Facts &Round = Table[Old->operand()];
      if (Round.Nullable || Round.TestsState || Round.Does & ~Harmless)
        return E;
      B.at(E->Range);
      ExprRef Advance = B.action(
          Series::advanceLoop(NumSites++, Round.Does & effect::Skipped), {Walk},
          {Walk});
      ExprRef Loop = B.repeat(B.sequence({E->operand(), Advance}),
                              std::min(E->Min, 1U), Unbounded, E->Flags);
      // Rounds that a loop must make cannot be jumped over, as they are
      // counted.
      std::uint32_t Counted = E->Min ? E->Min - 1 : 0;
      return B.sequence({B.repeat(E->operand(), Counted, Counted, E->Flags),
                         B.scope(Walk.Index, Loop, "0")});
    });
  };
  for (Rule &R : M.Rules)
    R.Body = Visit(Visit, R.Body);

  const Components Parts(callGraph(M));
  // What a left-recursive rule does depends on its seed.
  if (!MemoizesErrors || std::ranges::any_of(M.Rules, &Rule::Cycle))
    return;
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    if (!Parts.IsCyclic[Id])
      continue;
    ExprRef Leave = B.action(Series::leaveCall()), &Body = M.Rules[Id].Body;
    Body = B.sequence(
        {B.action(Series::enterCall(NumSites++)),
         B.choice({B.sequence({Body, Leave}), B.sequence({Leave, B.fail()})},
                  KeepsEffects)});
  }
}
