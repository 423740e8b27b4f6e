//===- Retries.h - Where text can be parsed twice ---------------*- C++ -*-===//
//
// Text is parsed twice where an attempt is given up and what goes on instead
// can start with the same byte. That takes exponential time if it happens
// inside recursion, or down a long chain of rules. Elsewhere it costs a small
// factor, and less than a memo would.
//
// Memos go in two kinds of place. Where two attempts start with the same rule,
// the earlier keeps its call and the later reuses it. And where recursion holds
// any retry at all, one call on each cycle asks the table, just to bound the
// worst case.
//
// The analysis may see a retry where there is none, but misses none.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_RETRIES_H
#define METAJIT_ANALYSIS_RETRIES_H

#include "Analysis/Facts.h"
#include "IR/Graph.h"

#include <map>

namespace metajit::analysis {

struct MemoPlan {
  /// The flags of a call, such as ir::AsksTable.
  ir::FlagSet flagsOf(ir::RuleId Caller, ir::RuleId Callee) const {
    auto At = Calls.find({Caller, Callee});
    return Everywhere[Callee] | (At == Calls.end() ? 0 : At->second);
  }

  /// For all calls of each rule, and for those by one caller.
  std::vector<ir::FlagSet> Everywhere;
  std::map<std::pair<ir::RuleId, ir::RuleId>, ir::FlagSet> Calls;
  /// The rules that would get a memo, but can have none as they read state. The
  /// first are in a recursion that may hold a retry, and the second at the top
  /// of a long chain of retries. Transforms/RetryWarnings.cpp looks into them.
  std::vector<ir::RuleId> Exposed, Overworked;
};

/// Whether \p E holds a call that can lead back to the rule \p Owner.
bool recursesIn(const ir::Components &SCCs, ir::RuleId Owner, ir::ExprRef E);

/// Whether a LastCall can hold all that a rule with the facts \p F does.
inline bool fitsLastCall(const ir::Module &M, const Facts &F) {
  // A recovery forgets the probes, which must then run again.
  Effects Harmless =
      effect::Halts | effect::Locals | (M.Recovers ? 0U : effect::Probes);
  return !(F.Does & ~(effect::Nodes | effect::Skipped | Harmless));
}

MemoPlan planMemos(const ir::Module &M, FactTable &Table);

} // namespace metajit::analysis

#endif
