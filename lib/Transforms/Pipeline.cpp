//===- Pipeline.cpp - From a front end's IR to one that runs --------------===//

#include "Analysis/Retries.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

PassSet transforms::parsePasses(std::string_view List) {
  static const std::string Names[] = {
      "drop",   "inline",  "tabs",    "simplify", "loops",
      "factor", "outline", "forward", "memoize",  "dispatch"};
  PassSet Passes = 0;
  while (!List.empty()) {
    std::string_view Name = List.substr(0, List.find(','));
    List.remove_prefix(std::min(Name.size() + 1, List.size()));
    const std::string *At = std::ranges::find(Names, Name);
    if (At == std::end(Names) && Name != "all")
      throw LoadError({}, "no pass is named " + quote(Name) +
                              didYouMean(Name, Names));
    Passes |= Name == "all" ? pass::All : 1U << (At - Names);
  }
  return Passes;
}

FactTable transforms::finishLoading(Module &M) {
  verify(M);
  FactTable Table(M);
  analysis::checkLoops(M, Table);
  if (resolveLeftRecursion(M, Table))
    return FactTable(M);
  return Table;
}

/// Runs the passes on a specialised module, and says which rules have no memo
/// that should have one.
static std::vector<RuleId> optimize(Module &M, Purpose For, PassSet Passes) {
  // An observer can look at the stacks.
  if (For.Observe)
    Passes &= ~(pass::Drop | pass::Forward);
  if (Passes & pass::Drop)
    dropUnobserved(M);
  if (Passes & pass::Inline)
    inlineRules(M);
  FactTable Table(M);
  if (Passes & pass::Tabs)
    foldTabs(M, Table);
  if (Passes & pass::Simplify)
    simplify(M, Table);
  if (Passes & pass::Loops)
    reshapeLoops(M, Table);
  if (Passes & pass::Factor)
    factor(M, Table);
  lowerChars(M);
  if (Passes & pass::Outline)
    outline(M);
  if (Passes & pass::Forward)
    forwardValues(M, Table);
  analysis::MemoPlan Plan;
  if (Passes & pass::Memoize)
    Plan = analysis::planMemos(M, Table);
  for (RuleId Id = 0; Id < Plan.Memos.size(); ++Id)
    M.Rules[Id].Memo = Plan.Memos[Id];
  if (Passes & pass::Dispatch)
    dispatch(M, Table);
  return std::move(Plan.Unprotected);
}

Module transforms::lower(const Module &Loaded, const FactTable &LoadedFacts,
                         Purpose For, PassSet Passes) {
  if (For.Draft)
    Passes = 0;
  // Recovery forgets earlier failures, so what it reports next depends on which
  // of them are made again. One fixed pipeline keeps that the same.
  Module M = specialize(Loaded, LoadedFacts, For);
  if (For.Diagnose && Loaded.Recovers) {
    Passes = pass::All;
    M.Sizes = {};
  }
  optimize(M, For, Passes);
  verify(M, /*Lowered=*/true);
  return M;
}

Diagnostics transforms::warnOfRetries(const Module &Loaded,
                                      const FactTable &LoadedFacts) {
  Purpose For{.Output = true};
  Module M = specialize(Loaded, LoadedFacts, For);
  Diagnostics Warnings;
  for (RuleId Id : optimize(M, For, pass::All))
    Warnings.push_back(M.Rules[Id].Range.diagnose(
        "the rule " + quote(M.Rules[Id].Name) +
            " can be retried, but it depends on state and cannot be memoized, "
            "so parsing may take exponential time",
        Severity::Warning));
  return Warnings;
}
