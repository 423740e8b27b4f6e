//===- Passes.h - The IR to IR passes ---------------------------*- C++ -*-===//
//
// Each has a file of its own, which says what it does and why that is valid.
// They are listed in the order in which Pipeline.cpp runs them.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TRANSFORMS_PASSES_H
#define METAJIT_TRANSFORMS_PASSES_H

#include "IR/Builder.h"
#include "Transforms/Pipeline.h"

namespace metajit::transforms {

using analysis::FactTable;

/// Returns whether there was any.
bool resolveLeftRecursion(ir::Module &M, FactTable &Table);
ir::Module specialize(const ir::Module &Loaded, const FactTable &Table,
                      Purpose For);

/// Does the work of specialize() a rule at a time.
class RuleCopier {
public:
  virtual ~RuleCopier() = default;
  /// Replaces the body that the rule \p Id was loaded with by its copy, and
  /// adds the rules that this is the first to call.
  virtual void copyBody(ir::RuleId Id) = 0;
  /// Facts that allow all that it can do, unless the purpose has probes.
  virtual analysis::Facts boundOn(ir::RuleId Id) const = 0;
};
/// \p Into is a copy of the module of \p Loaded, with no rules. It gets the
/// entry.
std::unique_ptr<RuleCopier> copyRules(const FactTable &Loaded, Purpose For,
                                      ir::Module &Into);

void dropUnobserved(ir::Module &M);
void substituteLeftRecursion(ir::Module &M, FactTable &Table);
void dropCollapsed(ir::Module &M, FactTable &Table);
void simplify(ir::Module &M, FactTable &Table);
void inlineTokens(ir::Module &M);
void findWords(ir::Module &M, FactTable &Table);
void unfoldPrefixes(ir::Module &M, FactTable &Table);
void factor(ir::Module &M, FactTable &Table);
void flattenLadders(ir::Module &M, FactTable &Table);
void inlineRules(ir::Module &M);
void foldTabs(ir::Module &M, FactTable &Table);
void reshapeLoops(ir::Module &M, FactTable &Table);
void lowerChars(ir::Module &M);
void lowerChars(ir::Module &M, ir::RuleId Only);
void forwardValues(ir::Module &M, FactTable &Table);
void predict(ir::Module &M, FactTable &Table);
void memoize(ir::Module &M, FactTable &Table);
/// With \p UsesFollow, a sequence may fail earlier than it would have.
void dispatch(ir::Module &M, FactTable &Table, bool UsesFollow);

/// The body of the left-recursive rule \p Id as a loop, or null unless just its
/// first alternatives recurse, and directly. \p IsInCycle tells the rules that
/// it is left recursive with.
ir::ExprRef makeDirectLoop(ir::Module &M, FactTable &Table, ir::RuleId Id,
                           const std::function<bool(ir::RuleId)> &IsInCycle);

/// Runs the passes \p Wanted on a specialised module.
void optimize(ir::Module &M, const Schedule &Wanted);

/// Remembers the result of a rewrite for each expression, so that one that many
/// places share is rewritten once, and stays shared.
class Rewritten {
public:
  explicit Rewritten(const ir::Module &M) : Known(M.numExprs()) {}
  template <typename Function> ir::ExprRef get(ir::ExprRef E, Function &&Make) {
    return Known[E->Id] ? Known[E->Id] : Known[E->Id] = Make();
  }

private:
  std::vector<ir::ExprRef> Known;
};

/// Rebuilds every rule from its leaves up. \p Rewrite gets each expression with
/// its operands already rewritten, and \p B is at that expression's place.
template <typename Function> void rewrite(ir::Builder &B, Function &&Rewrite) {
  Rewritten Done(B.M);
  auto Visit = [&](auto &Self, ir::ExprRef E) -> ir::ExprRef {
    return Done.get(E, [&] {
      E = B.mapOps(E, [&](ir::ExprRef Op) { return Self(Self, Op); });
      B.at(E->Range);
      return Rewrite(E);
    });
  };
  for (ir::Rule &R : B.M.Rules)
    R.Body = Visit(Visit, R.Body);
}

/// The characters of \p E, if it matches exactly one and does nothing else.
std::optional<CharSet> asCharacter(ir::ExprRef E, bool Bytes);
/// Whether \p Chars holds every character beyond ASCII.
bool holdsAllWide(const CharSet &Chars);

} // namespace metajit::transforms

#endif
