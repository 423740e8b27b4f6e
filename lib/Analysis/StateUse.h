//===- StateUse.h - Which rules depend on the state -------------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_STATEUSE_H
#define METAJIT_ANALYSIS_STATEUSE_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

/// For each rule, whether its outcome depends on its position alone, so that a
/// memo can stand in for it. Such a rule may still read what it has itself
/// pushed or assigned. The answer errs towards "no".
std::vector<bool> findSelfContained(const ir::Module &M, FactTable &Table);

/// An action through which the rule \p Id depends on the state, or null if no
/// single one is to blame.
ir::ExprRef findStateRead(const ir::Module &M, FactTable &Table, ir::RuleId Id);

} // namespace metajit::analysis

#endif
