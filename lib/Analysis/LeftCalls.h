//===- LeftCalls.h - Calls that may come before any input -------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_LEFTCALLS_H
#define METAJIT_ANALYSIS_LEFTCALLS_H

#include "Analysis/Facts.h"
#include "IR/Graph.h"

namespace metajit::analysis {

/// Calls \p Visit for each call in \p E that may be made where \p E starts, and
/// says whether an action may have run before it. In `X? Y Z`, those are the
/// calls of X and Y, and that of Z too if Y is nullable.
///
/// Two kinds of call are left out, and recursion through them is ordinary
/// recursion, which ends by itself or at the depth limit. One is a call in a
/// Flow. The other is a call behind a test of state in a module that is not
/// repeatable: growing a seed repeats a rule, so there only such a test can end
/// the recursion.
template <typename Function>
void forEachLeftCall(ir::ExprRef E, FactTable &Table, Function &&Visit,
                     bool AfterAction = false) {
  if (E->is(ir::Kind::Call))
    Visit(E, AfterAction);
  if (!E->HasCalls || E->is(ir::Kind::Flow))
    return;
  for (ir::ExprRef Op : E->Ops) {
    forEachLeftCall(Op, Table, Visit, AfterAction);
    if (!E->is(ir::Kind::Sequence))
      continue;
    const Facts &F = Table[Op];
    if (!(Table.module().IsRepeatable ? F.Nullable : F.NullableInAnyState))
      return;
    AfterAction |= F.NullableWithAction;
  }
}

inline ir::RuleId originalOf(const ir::Module &M, ir::RuleId Id) {
  return M.Rules[Id].Original.value_or(Id);
}

/// An edge for each such call. It joins the originals of the two rules, so a
/// rule that has an original has no edges.
inline ir::Graph leftCallGraph(const ir::Module &M, FactTable &Table) {
  ir::Graph Left(M.Rules.size());
  for (ir::RuleId Id = 0; Id < Left.size(); ++Id)
    forEachLeftCall(M.Rules[Id].Body, Table, [&](ir::ExprRef Call, bool) {
      Left.addEdge(originalOf(M, Id), originalOf(M, Call->Index));
    });
  return Left;
}

} // namespace metajit::analysis

#endif
