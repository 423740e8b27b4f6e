//===- Facts.h - FIRST sets, nullability and effects ------------*- C++ -*-===//
//
// Every fact says what an expression *may* do, and errs only by allowing too
// much. So the facts of a rule still hold after a transform that keeps its
// meaning, and one table serves many passes.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_FACTS_H
#define METAJIT_ANALYSIS_FACTS_H

#include "IR/Module.h"

namespace metajit::analysis {

/// The effects that backing up does not take back.
constexpr Effects Lasting =
    effect::Halts | effect::Observable | effect::Cuts | effect::Notes;

struct Facts {
  /// The next bytes at which it may consume input, or do something that no
  /// shortcut may pass over.
  ByteSet Consume;
  /// The next bytes at which it may match the empty text.
  ByteSet Pass;
  Effects Does = 0;
  /// What it may have done by the time that it fails.
  Effects Dirty = 0;
  /// What its effect::Store consists of: bit n for slot n, and the last bit for
  /// all else. A Scope so knows when nothing is left of that effect.
  std::uint64_t Assigns = 0;
  bool CanFail = false;
  /// It may add nodes to the tree, and not just comments.
  bool MakesNodes = false;
  /// It holds a test of something other than the input.
  bool TestsState = false;

  // Ways to match the empty text: at all; with no test of state; with no
  // lookahead either; and after running an action.
  bool Nullable = false, Idles = false, Passes = false, Acts = false;

  /// Where the next byte is not among these, trying it is pointless.
  ByteSet first() const { return Consume | Pass; }
  /// The same for it and then something that starts with \p Follow.
  ByteSet first(const ByteSet &Follow) const {
    return Consume | (Pass & Follow);
  }
  bool operator==(const Facts &) const = default;
};

class FactTable {
public:
  /// \p M must outlive the table. It may gain expressions, but no rules.
  explicit FactTable(const ir::Module &M);

  std::size_t numRules() const { return Rules.size(); }
  /// The reference stays valid.
  const Facts &operator[](ir::ExprRef E);
  /// For an expression that was in a rule when the table was made. Any number
  /// of threads may call it.
  const Facts &known(ir::ExprRef E) const { return Stored[Places[E->Id] - 1]; }
  /// Of a call of that rule.
  const Facts &ofRule(ir::RuleId Id) const { return Rules[Id]; }

private:
  const Facts &store(ir::ExprRef E);
  void refresh(ir::ExprRef E);
  Facts compute(ir::ExprRef E);
  Facts ofSequence(ir::ExprRef E);
  Facts ofChoice(ir::ExprRef E);
  Facts ofRepeat(ir::ExprRef E);
  Facts ofLookahead(ir::ExprRef E);
  Facts ofFlow(ir::ExprRef E);
  Facts ofAction(ir::ExprRef E) const;
  Facts ofScope(ir::ExprRef E);

  const ir::Module &M;
  std::vector<Facts> Rules;
  std::deque<Facts> Stored;
  /// By Expr::Id, one more than an index in Stored, or 0.
  std::vector<std::uint32_t> Places;
};

/// Throws LoadError for a loop that could go round for ever without a reason to
/// stop: one whose body needs neither input nor a test of state.
void checkLoops(const ir::Module &M, const FactTable &Table);

} // namespace metajit::analysis

#endif
