//===- LeftRecursion.cpp - Rules that call themselves first ---------------===//
//
// A rule is left recursive if it lies on a cycle of calls that may all be made
// at one position. This finds such rules as a grammar is loaded. The plain
// direct kind, `A = A x / y`, becomes a loop; see RecursionToLoop.cpp.
//
// Every other gets a Rule::Cycle, and the runtime grows its match from a seed:
// the recursive call first fails, and then stands for the rule's previous
// match, for as long as that makes the match longer. An action before such a
// call would run once in every round, so that is an error.
//
//===----------------------------------------------------------------------===//

#include "Analysis/LeftCalls.h"
#include "IR/Graph.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

/// \p E, where an alternative or a round that may replay a seed is undone if it
/// fails. In `A = A x / y / A z / w` the seed's output would otherwise stay
/// when x fails, and be written once more for `A z`.
static ExprRef undoReplays(Builder &B, FactTable &Table, ExprRef E,
                           const std::function<bool(RuleId)> &IsInCycle) {
  auto Replays = [&](ExprRef Part) {
    bool Found = false;
    forEachLeftCall(Part, Table, [&](ExprRef Call, bool) {
      Found |= IsInCycle(Call->Index);
    });
    return Found;
  };
  if (!Replays(E))
    return E;
  bool IsAtStart = true;
  auto Undone = [&](ExprRef Op) {
    ExprRef Changed = IsAtStart ? undoReplays(B, Table, Op, IsInCycle) : Op;
    IsAtStart &= !E->is(Kind::Sequence) || Table[Op].Nullable;
    return Changed;
  };
  if (!E->has(KeepsEffects))
    return B.mapOps(E, Undone);
  ExprRef Rest = Undone(E->Ops.back());
  if (E->is(Kind::Repeat))
    return B.at(E->Range).repeat(Rest, E->Min, E->Max);
  for (std::size_t I = E->Ops.size() - 1; I--;) {
    ExprList Pair = {Undone(E->Ops[I]), Rest};
    Rest = B.at(E->Range).choice(Pair, Replays(E->Ops[I]) ? 0 : KeepsEffects);
  }
  return Rest;
}

bool transforms::resolveLeftRecursion(Module &M, FactTable &Table) {
  Components SCCs(leftCallGraph(M, Table));
  auto CycleOf = [&](RuleId Id) { return SCCs.Of[originalOf(M, Id)]; };

  // A rule with parameters has a copy for each list of arguments, and all
  // copies count as one rule here.
  std::vector<bool> CallsCopy(M.Rules.size());
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    if (RuleId Original = originalOf(M, Id); SCCs.IsCyclic[Original])
      forEachLeftCall(M.Rules[Id].Body, Table, [&](ExprRef Call, bool) {
        if (Call->Index != Id && originalOf(M, Call->Index) == Original)
          CallsCopy[Original] = true;
      });

  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    if (!SCCs.IsCyclic[originalOf(M, Id)])
      continue;
    auto IsInCycle = [&](RuleId Other) {
      return CycleOf(Other) == CycleOf(Id);
    };
    Rule &R = M.Rules[Id];
    forEachLeftCall(R.Body, Table, [&](ExprRef Call, bool AfterAction) {
      if (AfterAction && IsInCycle(Call->Index))
        throw LoadError(Call->Range,
                        "an action stands before this left-recursive call of " +
                            quote(M.Rules[Call->Index].Name) +
                            "; move it after the call");
    });
    // A copy that calls another copy needs that one to have a seed.
    bool IsAlone =
        SCCs.Members[CycleOf(Id)].size() == 1 && !CallsCopy[originalOf(M, Id)];
    if (ExprRef Loop =
            IsAlone ? makeDirectLoop(M, Table, Id, IsInCycle) : nullptr) {
      R.Body = Loop;
      continue;
    }
    if (!M.IsRepeatable) // Growing a seed runs the rule many times.
      throw LoadError(
          R.Range, "the rule " + quote(R.Name) +
                       " is left recursive, which this notation allows only "
                       "where its first alternatives start with its own name");
    std::tie(R.Cycle, R.Seed) = std::pair(CycleOf(Id) + 1, originalOf(M, Id));
    if (Builder B(M); M.KeepsFailedEffects)
      R.Body = undoReplays(B, Table, R.Body, IsInCycle);
  }
  return std::ranges::count(SCCs.IsCyclic, true);
}
