//===- Retries.h - Where text can be parsed twice ---------------*- C++ -*-===//
//
// Text is parsed twice where an attempt is given up and what goes on instead
// can start with the same byte. That takes exponential time if it happens
// inside recursion, or down a long chain of rules. Elsewhere it costs a small
// factor, and less than a memo would.
//
// The analysis may see a retry where there is none, but misses none. It looks
// at each expression a bounded number of times, and follows no paths.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_RETRIES_H
#define METAJIT_ANALYSIS_RETRIES_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

struct MemoPlan {
  /// One for each rule.
  std::vector<ir::Rule::MemoType> Memos;
  /// Rules that plainly are retried, and that read state, so that no memo
  /// helps.
  std::vector<ir::RuleId> Unprotected;
};

/// Whether a LastCall can hold all that a rule with the facts \p F does.
inline bool fitsLastCall(const ir::Module &M, const Facts &F) {
  // A recovery forgets the notes, which must then be made again.
  Effects Harmless =
      effect::Halts | effect::Locals | (M.Recovers ? 0U : effect::Notes);
  return !(F.Does & ~(effect::Nodes | effect::Skipped | Harmless));
}

MemoPlan planMemos(const ir::Module &M, FactTable &Table);

} // namespace metajit::analysis

#endif
