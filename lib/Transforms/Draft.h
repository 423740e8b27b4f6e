//===- Draft.h - A program that is lowered as it runs -----------*- C++ -*-===//
//
// A short input reaches few rules of a large grammar. So a draft starts with no
// rule but its entry, and that has no body. The interpreter asks for the body
// of each rule as it first enters it. That body is specialised and has its
// characters lowered, and the rules that it calls are added, again with none.
//
// What needs all of the rules is replaced by a bound. The facts of a rule are
// those of the rule as it was loaded, and the runtime is told to be ready for
// anything that a later rule may use.
//
// A run changes its draft, so only one run at a time may use it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TRANSFORMS_DRAFT_H
#define METAJIT_TRANSFORMS_DRAFT_H

#include "Analysis/Program.h"
#include "Transforms/Passes.h"

namespace metajit::transforms {

class Draft {
public:
  /// Whether the bounds hold. They do not for probes, which add effects of
  /// their own, and a seed must know exactly whether its rule makes nodes.
  static bool canServe(const ir::Module &Loaded, Purpose For);

  /// \p Into is made from the outline of the module of \p Loaded. Both must
  /// outlive the draft.
  Draft(const FactTable &Loaded, Purpose For, analysis::Program &Into);

  /// Gives the rule \p Id its body, unless that nests too deeply. After an
  /// exception the draft is of no more use.
  bool define(ir::RuleId Id);

private:
  void declareNewRules();

  analysis::Program &Into;
  std::unique_ptr<RuleCopier> Copier;
  ir::RuleId NumDeclared = 0;
};

} // namespace metajit::transforms

#endif
