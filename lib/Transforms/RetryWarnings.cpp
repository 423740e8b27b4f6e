//===- RetryWarnings.cpp - Retries that no memo can cover -----------------===//

#include "Analysis/StateUse.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

/// The rule in whose text \p Where lies, or null.
static const Rule *ruleAround(const Module &Loaded, SourceRange Where) {
  const Rule *Nearest = nullptr;
  for (const Rule &R : Loaded.Rules)
    if (R.IsSource && R.Range.File == Where.File &&
        R.Range.Begin <= Where.Begin &&
        (!Nearest || Nearest->Range.Begin < R.Range.Begin))
      Nearest = &R;
  return Nearest;
}

Diagnostics transforms::warnOfRetries(const Module &Loaded,
                                      const FactTable &LoadedFacts) {
  Module M = specialize(Loaded, LoadedFacts, {.Output = true});
  std::vector<RuleId> Unprotected = optimize(M, {});
  if (Unprotected.empty())
    return {};
  FactTable Table(M);
  Diagnostics Warnings;
  for (RuleId Id : Unprotected) {
    ExprRef Read = analysis::findStateRead(M, Table, Id);
    const Rule *Reader =
        Read && Read->Range.File ? ruleAround(Loaded, Read->Range) : nullptr;
    std::string Culprit = Reader ? quote(Read->Range.text()) + " in the rule " +
                                       quote(Reader->Name)
                                 : "it";
    Warnings.push_back(M.Rules[Id].Range.diagnose(
        "the rule " + quote(M.Rules[Id].Name) +
            " can be retried but not memoized, as " + Culprit +
            " reads state, so parsing may take exponential time",
        Severity::Warning));
    if (Reader)
      Warnings.push_back(
          Read->Range.diagnose("the state is read here", Severity::Note));
  }
  return Warnings;
}
