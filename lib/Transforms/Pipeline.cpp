//===- Pipeline.cpp - From a front end's IR to one that runs --------------===//
//
// A loaded module is specialised for one purpose, and then goes through the
// table of passes below. The order follows from what each pass must see. Tokens
// are inlined and simplified first, so that keywords can be recognised. Phrases
// are factored and ladders are found while their rules are still apart, and
// only then are those inlined. Characters become bytes once no pass needs their
// classes. Peeks, memos and guards come last, since they describe the final
// shape, and would be in the way of any rewrite.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Verify.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"
#include "Transforms/Series.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// A module on its way through the passes.
struct PassContext {
  /// They are worked out when they are first needed, and kept until a pass
  /// makes them stale.
  FactTable &facts() { return Table ? *Table : Table.emplace(M); }

  Module &M;
  std::optional<FactTable> Table;
};

struct Pass {
  /// Empty for one that the engines cannot do without.
  std::string_view Name;
  void (*Run)(PassContext &);
  /// It moves the boundaries of alternatives or skips them, which is valid only
  /// where each failure is undone; see Module::KeepsFailedEffects.
  bool NeedsUndo = false;
};
} // namespace

/// Runs a pass after which each rule does no more than it did before.
template <void (*Run)(Module &, FactTable &)>
static void keepingFacts(PassContext &C) {
  Run(C.M, C.facts());
}

template <auto Run> static void ifWords(PassContext &C) {
  if (C.M.Words)
    Run(C);
}

static void substitute(PassContext &C) {
  if (std::ranges::none_of(C.M.Rules, &Rule::Cycle))
    return;
  substituteLeftRecursion(C.M, C.facts());
  C.Table.reset();
}

static void forward(PassContext &C) {
  if (!(C.facts().ofRule(C.M.Entry).Does & effect::Store))
    return;
  forwardValues(C.M, C.facts());
  C.Table.reset();
}

static void addGuards(PassContext &C) {
  // To fail early would skip the probes on the way, and any action that a
  // failure leaves in place.
  dispatch(C.M, C.facts(),
           /*UsesFollow=*/C.M.Probes.empty() && !C.M.KeepsFailedEffects);
}

static constexpr Pass Pipeline[] = {
    {"drop", [](PassContext &C) { dropUnobserved(C.M); }},
    {"substitute", substitute, /*NeedsUndo=*/true},
    {"collapse", keepingFacts<dropCollapsed>},
    // Words are spelled with many small rules, and a list of them is small only
    // once it is a set. So these take turns.
    {"simplify", keepingFacts<simplify>},
    {"inline", [](PassContext &C) { inlineTokens(C.M); }},
    {"simplify", keepingFacts<simplify>},
    {"words", keepingFacts<findWords>},
    {"simplify", ifWords<keepingFacts<simplify>>},
    {"inline", ifWords<[](PassContext &C) { inlineTokens(C.M); }>},
    {"simplify", ifWords<keepingFacts<simplify>>},
    {"unfold", keepingFacts<unfoldPrefixes>, /*NeedsUndo=*/true},
    {"factor", keepingFacts<factor>},
    {"ladders",
     [](PassContext &C) {
       flattenLadders(C.M, C.facts());
       C.Table.reset();
     },
     /*NeedsUndo=*/true},
    {"inline",
     [](PassContext &C) {
       inlineRules(C.M);
       C.Table.reset();
     }},
    {"tabs", keepingFacts<foldTabs>},
    {"simplify", keepingFacts<simplify>},
    {"loops", keepingFacts<reshapeLoops>},
    {"factor", keepingFacts<factor>},
    {"", [](PassContext &C) { lowerChars(C.M); }},
    {"forward", forward},
    {"predict", keepingFacts<predict>, /*NeedsUndo=*/true},
    {"memoize", keepingFacts<memoize>},
    {"dispatch", addGuards},
    // The code generator does this one; see CodeGen/Splitting.cpp.
    {"outline", [](PassContext &) {}}};

std::vector<std::string> transforms::optionalPasses() {
  std::vector<std::string> Names;
  for (const Pass &Each : Pipeline)
    if (!Each.Name.empty() && !std::ranges::count(Names, Each.Name))
      Names.emplace_back(Each.Name);
  return Names;
}

static std::uint32_t bitOfPass(std::string_view Name) {
  static const auto &Names = *new auto(optionalPasses());
  auto At = std::ranges::find(Names, Name);
  if (At == Names.end())
    throw LoadError({}, "no pass is named " + quote(Name) +
                            didYouMean(Name, Names));
  return 1U << (At - Names.begin());
}

void Schedule::disable(std::string_view List) {
  while (!List.empty()) {
    std::string_view Name = List.substr(0, List.find(','));
    List.remove_prefix(std::min(Name.size() + 1, List.size()));
    Disabled |= Name == "all" ? ~0U : bitOfPass(Name);
  }
}

Schedule Schedule::only(std::string_view Name) { return {~bitOfPass(Name)}; }

void transforms::optimize(Module &M, const Schedule &Wanted) {
  PassContext C{M};
  if (Wanted.Disabled & bitOfPass("outline"))
    M.Sizes.MaxFunction = UINT32_MAX;
  for (const Pass &Each : Pipeline) {
    if (!Each.Name.empty() && Wanted.Disabled & bitOfPass(Each.Name))
      continue;
    if (Each.NeedsUndo && M.KeepsFailedEffects)
      continue;
    Each.Run(C);
    if (!Wanted.Verifies)
      continue;
    try {
      verify(M);
      analysis::verifyScopes(M);
      if (C.Table)
        analysis::verifyFacts(M, *C.Table);
    } catch (const std::logic_error &Broken) {
      throw std::logic_error("after the pass " + quote(Each.Name) + ", " +
                             Broken.what());
    }
  }
}

Module transforms::lower(const Module &Loaded, const FactTable &LoadedFacts,
                         Purpose For, Schedule Passes) {
  if (For.Search || For.Records)
    return lowerSeries(Loaded, For, Passes);
  Module M = specialize(Loaded, LoadedFacts, For);
  if (For.Unoptimized)
    Passes.disable("all");
  // In two cases a message could show which passes have run, so the pipeline is
  // fixed there. A recovery forgets the earlier failures, and what is reported
  // next depends on which of them are made again. And completion lists the
  // rules that are open, of which a memo hides the later callers.
  if ((For.Diagnose && Loaded.Recovers) || For.Complete) {
    Passes.Disabled = 0;
    M.Sizes = {};
  }
  // An observer can look at the stacks.
  if (For.Observe)
    Passes.disable("drop,forward");
  optimize(M, Passes);
  if (!For.Unoptimized || Passes.Verifies)
    verify(M, /*Lowered=*/true);
  return M;
}
