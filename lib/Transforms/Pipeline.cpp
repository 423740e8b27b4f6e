//===- Pipeline.cpp - From a front end's IR to one that runs --------------===//

#include "Analysis/Retries.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

PassSet transforms::parsePasses(std::string_view List) {
  static const std::string Names[] = {"drop",    "inline",  "simplify",
                                      "loops",   "factor",  "forward",
                                      "outline", "memoize", "dispatch"};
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

void transforms::finishLoading(Module &M) {
  verify(M);
  FactTable Table(M);
  analysis::checkLoops(M, Table);
  resolveLeftRecursion(M, Table);
}

/// All of the passes that come before the choice of memos.
static Module reshape(const Module &Loaded, const FactTable &LoadedFacts,
                      Purpose For, PassSet Passes) {
  Module M = specialize(Loaded, LoadedFacts, For);
  // An observer can look at everything.
  if (Passes & pass::Drop && !For.Observe)
    dropUnobserved(M);
  if (Passes & pass::Inline)
    inlineRules(M);
  FactTable Table(M);
  if (Passes & pass::Simplify)
    simplify(M, Table);
  if (Passes & pass::Loops)
    reshapeLoops(M, Table);
  if (Passes & pass::Factor)
    factor(M, Table);
  if (Passes & pass::Forward && !For.Observe)
    forwardValues(M, Table);
  lowerChars(M);
  if (Passes & pass::Outline)
    outline(M);
  return M;
}

Module transforms::lower(const Module &Loaded, const FactTable &LoadedFacts,
                         Purpose For, PassSet Passes) {
  // Recovery forgets earlier failures, so what it reports next depends on which
  // of them are made again. One fixed pipeline keeps that the same.
  if (For.Diagnose && Loaded.Recovers)
    Passes = pass::All;
  Module M = reshape(Loaded, LoadedFacts, For, Passes);
  FactTable Table(M);
  if (Passes & pass::Memoize) {
    analysis::MemoPlan Plan = analysis::planMemos(M, Table);
    for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
      M.Rules[Id].Memo = Plan.Memos[Id];
  }
  if (Passes & pass::Dispatch)
    dispatch(M, Table);
  verify(M, /*Lowered=*/true);
  return M;
}

Diagnostics transforms::warnOfRetries(const Module &Loaded,
                                      const FactTable &LoadedFacts) {
  Module M = reshape(Loaded, LoadedFacts, {.Output = true}, pass::All);
  FactTable Table(M);
  Diagnostics Warnings;
  for (RuleId Id : analysis::planMemos(M, Table).Unprotected)
    Warnings.push_back(M.Rules[Id].Range.diagnose(
        "the rule " + quote(M.Rules[Id].Name) +
            " can be retried, but it depends on state and cannot be memoized, "
            "so parsing may take exponential time",
        Severity::Warning));
  return Warnings;
}
