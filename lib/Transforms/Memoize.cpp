//===- Memoize.cpp - Marking the calls that ask a memo --------------------===//
//
// Gives each call the flags that Analysis/Retries.h plans for it. The plan
// depends on the caller, so an expression that several rules share is rewritten
// for each.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Retries.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

static ExprRef markCalls(Builder &B, ExprRef E, RuleId Caller,
                         const analysis::MemoPlan &Plan) {
  if (FlagSet Flags = E->is(Kind::Call) ? Plan.flagsOf(Caller, E->Index) : 0) {
    B.M.Rules[E->Index].Memo |= Flags;
    return B.at(E->Range).make(
        {.K = Kind::Call, .Flags = Flags, .Index = E->Index});
  }
  if (!E->HasCalls)
    return E;
  return B.mapOps(E,
                  [&](ExprRef Op) { return markCalls(B, Op, Caller, Plan); });
}

void transforms::memoize(Module &M, FactTable &Table) {
  analysis::MemoPlan Plan = analysis::planMemos(M, Table);
  Builder B(M);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    M.Rules[Id].Body = markCalls(B, M.Rules[Id].Body, Id, Plan);
}
