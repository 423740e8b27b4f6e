//===- LeftCalls.h - Calls that may come before any input -------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_LEFTCALLS_H
#define METAJIT_ANALYSIS_LEFTCALLS_H

#include "Analysis/Facts.h"
#include "IR/Graph.h"

namespace metajit::analysis {

/// Calls \p Visit for each call in \p E that may be made where \p E starts, and
/// says whether an action may have run before it.
///
/// Calls in a Flow are left out. A machine has no left recursion, only
/// recursion that reaches the depth limit. So are, with \p TrustsTests, calls
/// behind a test of state, which is what ends such recursion.
template <typename Function>
void forEachLeftCall(ir::ExprRef E, FactTable &Table, Function &&Visit,
                     bool TrustsTests = false, bool AfterAction = false) {
  if (E->is(ir::Kind::Call))
    Visit(E, AfterAction);
  if (!E->HasCalls || E->is(ir::Kind::Flow))
    return;
  for (ir::ExprRef Op : E->Ops) {
    forEachLeftCall(Op, Table, Visit, TrustsTests, AfterAction);
    if (!E->is(ir::Kind::Sequence))
      continue;
    if (!(TrustsTests ? Table[Op].NullableInAnyState : Table[Op].Nullable))
      return;
    AfterAction |= Table[Op].NullableWithAction;
  }
}

inline ir::RuleId originalOf(const ir::Module &M, ir::RuleId Id) {
  return M.Rules[Id].Original.value_or(Id);
}

/// An edge for each such call. It joins the originals of the two rules, so a
/// rule that has an original has no edges.
inline ir::Graph leftCallGraph(const ir::Module &M, FactTable &Table,
                               bool TrustsTests = false) {
  ir::Graph Left(M.Rules.size());
  for (ir::RuleId Id = 0; Id < Left.size(); ++Id)
    forEachLeftCall(
        M.Rules[Id].Body, Table,
        [&](ir::ExprRef Call, bool) {
          Left[originalOf(M, Id)].push_back(originalOf(M, Call->Index));
        },
        TrustsTests);
  return Left;
}

} // namespace metajit::analysis

#endif
