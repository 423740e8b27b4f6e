//===- Facts.h - FIRST sets, nullability and effects ------------*- C++ -*-===//
//
// The facts of an expression tell a pass where it can start, whether it can
// fail or match nothing, and what it does besides matching. The FIRST set is
// kept in two halves, so that a lookahead can narrow down what follows it:
//
//                  Consume   EmptyAt
//   'a' 'b'        [a]       none
//   'a'?           [a]       every byte
//   ![a]           none      [^a]
//   ![a] [a-c]     [bc]      none
//
// Every fact says what an expression *may* do, and errs only by allowing too
// much. So the facts of a rule still hold after a transform that keeps its
// meaning, and one table serves many passes.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_FACTS_H
#define METAJIT_ANALYSIS_FACTS_H

#include "IR/Module.h"
#include "Support/BumpAllocator.h"

namespace metajit::analysis {

/// The effects that backing up does not take back.
constexpr Effects Irreversible =
    effect::Halts | effect::Observable | effect::Cuts | effect::Probes;

struct Facts {
  /// The next bytes at which it may consume input, or do something that no
  /// guard may skip. So an action that may raise an error has every byte here.
  ByteSet Consume;
  /// The next bytes at which it may match the empty text.
  ByteSet EmptyAt;
  Effects Does = 0;
  /// What it may have done by the time that it fails, and so what must be saved
  /// in order to back up: nothing for `a {write}`, and the output for
  /// `{write} a`.
  Effects Dirty = 0;
  /// What a lookahead in it may have done when an error is raised there. The
  /// jump passes the lookahead's undoing, so `&({write} raise)` leaves output
  /// behind. Only the rule that catches the error has this in its Does.
  Effects Stranded = 0;
  /// What its effect::Store consists of: bit n for slot n, and the last bit for
  /// all else. A Scope so knows when nothing is left of that effect.
  std::uint64_t Assigns = 0;
  bool CanFail = false;
  /// It may change the output or the store, and a later failure may leave that
  /// change in place for the rest of the parse to see. So it matters which
  /// construct fails and when, and not just whether the whole does. This is
  /// only ever set in a module that has KeepsFailedEffects.
  bool Persists = false;
  /// It may add nodes to the tree, and not just comments.
  bool MakesNodes = false;
  /// It holds a test of something other than the input.
  bool TestsState = false;

  /// It may match the empty text. The next three tell by what kind of path.
  bool Nullable = false;
  /// Some such path has no test of state, though it may have a lookahead.
  bool NullableInAnyState = false;
  /// Some such path has no lookahead either, as in `a?` and `a*`.
  bool AlwaysNullable = false;
  /// Some such path runs an action that the grammar's author wrote.
  bool NullableWithAction = false;

  /// The FIRST set. At any other byte it fails, and does nothing that matters.
  ByteSet first() const { return Consume | EmptyAt; }
  /// The same for it and then something that starts with \p Follow.
  ByteSet first(const ByteSet &Follow) const {
    return Consume | (EmptyAt & Follow);
  }
  /// Makes them those of a copy that makes no nodes.
  void dropNodes() {
    Does &= ~(effect::Nodes | effect::Wraps);
    Dirty &= Does;
    MakesNodes = false;
  }
  bool operator==(const Facts &) const = default;
};

/// The facts of all expressions of a module. Those of the rules are solved when
/// it is made, and those of a new expression are worked out when first asked
/// for.
class FactTable {
public:
  /// \p M must outlive the table. It may gain expressions, but rules only with
  /// addRule().
  explicit FactTable(const ir::Module &M);
  FactTable(FactTable &&) = default;

  const ir::Module &module() const { return M; }
  std::size_t numRules() const { return Rules.size(); }
  /// The reference stays valid.
  const Facts &operator[](ir::ExprRef E) {
    return E->Id < Places.size() && Places[E->Id] ? known(E) : add(E).Found;
  }
  /// For an expression that was in a rule when the table was made. Any number
  /// of threads may call it.
  const Facts &known(ir::ExprRef E) const { return Places[E->Id]->Found; }
  /// Of a call of that rule.
  const Facts &ofRule(ir::RuleId Id) const { return Rules[Id]->Found; }
  /// Takes \p Bound for the facts of the next rule, which the module has
  /// gained.
  void addRule(const Facts &Bound) {
    Rules.push_back(&Memory.keep<Entry>({Bound}));
  }

private:
  struct Entry {
    Facts Found;
    /// When they were last worked out, and when that last changed them.
    std::uint32_t CheckedAt = 0, ChangedAt = 0;
  };

  Entry &add(ir::ExprRef E);
  const Entry &refresh(ir::ExprRef E);
  Facts compute(ir::ExprRef E) { return withPersistence(ofKind(E)); }
  Facts withPersistence(Facts F) const;
  Facts ofKind(ir::ExprRef E);
  Facts ofSequence(ir::ExprRef E);
  Facts ofChoice(ir::ExprRef E);
  Facts ofRepeat(ir::ExprRef E);
  Facts ofLookahead(ir::ExprRef E);
  Facts ofFlow(ir::ExprRef E);
  Facts ofAction(ir::ExprRef E) const;
  Facts ofScope(ir::ExprRef E);

  const ir::Module &M;
  /// A call shares the entry of its rule, and a label that of its operand.
  std::vector<Entry *> Rules;
  /// Time counts the changes to the facts of rules.
  std::uint32_t Now = 0;
  BumpAllocator Memory;
  /// Literals share theirs by whether they ignore case, and by their first
  /// byte.
  Entry *Literals[2][256] = {};
  /// By Expr::Id; null where there is none yet.
  std::vector<Entry *> Places;
};

} // namespace metajit::analysis

#endif
