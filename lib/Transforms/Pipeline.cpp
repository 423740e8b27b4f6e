//===- Pipeline.cpp - From a front end's IR to one that runs --------------===//

#include "Analysis/Verify.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"
#include "Transforms/Series.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// A module on its way through the passes.
struct Unit {
  /// They are worked out when they are first needed, and kept until a pass
  /// makes them stale.
  FactTable &facts() { return Table ? *Table : Table.emplace(M); }

  Module &M;
  std::optional<FactTable> Table;
};

struct Pass {
  /// Empty for one that the engines cannot do without.
  std::string_view Name;
  void (*Run)(Unit &);
};
} // namespace

/// Runs a pass after which each rule does no more than it did before.
template <void (*Run)(Module &, FactTable &)>
static void keepingFacts(Unit &U) {
  Run(U.M, U.facts());
}

template <auto Run> static void ifWords(Unit &U) {
  if (U.M.Words)
    Run(U);
}

static void substitute(Unit &U) {
  if (std::ranges::none_of(U.M.Rules, &Rule::Cycle))
    return;
  substituteLeftRecursion(U.M, U.facts());
  U.Table.reset();
}

static void forward(Unit &U) {
  if (!(U.facts().ofRule(U.M.Entry).Does & effect::Store))
    return;
  forwardValues(U.M, U.facts());
  U.Table.reset();
}

static constexpr Pass Pipeline[] = {
    {"drop", [](Unit &U) { dropUnobserved(U.M); }},
    {"substitute", substitute},
    {"collapse", keepingFacts<dropCollapsed>},
    // Words are spelled with many small rules, and a list of them is small only
    // once it is a set. So these take turns.
    {"simplify", keepingFacts<simplify>},
    {"inline", [](Unit &U) { inlineTokens(U.M); }},
    {"simplify", keepingFacts<simplify>},
    {"words", keepingFacts<findWords>},
    {"simplify", ifWords<keepingFacts<simplify>>},
    {"inline", ifWords<[](Unit &U) { inlineTokens(U.M); }>},
    {"simplify", ifWords<keepingFacts<simplify>>},
    {"unfold", keepingFacts<unfoldPrefixes>},
    {"factor", keepingFacts<factor>},
    {"ladders",
     [](Unit &U) {
       flattenLadders(U.M, U.facts());
       U.Table.reset();
     }},
    {"inline",
     [](Unit &U) {
       inlineRules(U.M);
       U.Table.reset();
     }},
    {"tabs", keepingFacts<foldTabs>},
    {"simplify", keepingFacts<simplify>},
    {"loops", keepingFacts<reshapeLoops>},
    {"factor", keepingFacts<factor>},
    {"", [](Unit &U) { lowerChars(U.M); }},
    {"forward", forward},
    {"predict", keepingFacts<predict>},
    {"memoize", keepingFacts<memoize>},
    {"dispatch", keepingFacts<dispatch>},
    // The code generator does this one; see CodeGen/Splitting.cpp.
    {"outline", [](Unit &) {}}};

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

void transforms::optimize(Module &M, const Schedule &Wanted) {
  Unit U{M};
  if (Wanted.Disabled & bitOfPass("outline"))
    M.Sizes.MaxFunction = UINT32_MAX;
  for (const Pass &Each : Pipeline) {
    if (!Each.Name.empty() && Wanted.Disabled & bitOfPass(Each.Name))
      continue;
    Each.Run(U);
    if (!Wanted.Verifies)
      continue;
    try {
      verify(M);
      analysis::verifyScopes(M);
      if (U.Table)
        analysis::verifyFacts(M, *U.Table);
    } catch (const std::logic_error &Broken) {
      throw std::logic_error("after the pass " + quote(Each.Name) + ", " +
                             Broken.what());
    }
  }
}

/// Turns each field whose operand can make no node into a leaf of its name.
static void makeLeavesOfFields(Module &M, FactTable &Table) {
  Builder B(M);
  rewrite(B, [&](ExprRef E) {
    if (!E->is(Kind::Node) || !(E->Index & tag::Siblings) ||
        Table[E->operand()].MakesNodes)
      return E;
    std::uint32_t Field = E->Index & TreeEntry::FieldMask;
    return B.node(M.FieldNames[Field >> TreeEntry::FieldShift], E->operand(),
                  TreeEntry::Leaf | Field);
  });
}

FactTable transforms::finishLoading(Module &M) {
  verify(M);
  FactTable Table(M);
  analysis::checkLoops(M, Table);
  bool HasFields = M.FieldNames.size() > 1;
  if (HasFields)
    makeLeavesOfFields(M, Table);
  if (resolveLeftRecursion(M, Table) || HasFields)
    return FactTable(M);
  return Table;
}

Module transforms::lower(const Module &Loaded, const FactTable &LoadedFacts,
                         Purpose For, Schedule Passes) {
  if (For.Search || For.Records)
    return lowerSeries(Loaded, For, Passes);
  Module M = specialize(Loaded, LoadedFacts, For);
  if (For.Draft)
    Passes.disable("all");
  // Recovery forgets earlier failures, so what it reports next depends on which
  // of them are made again. One fixed pipeline keeps that the same. So it
  // does the rules that completion finds open, as a memo hides its later
  // callers.
  if ((For.Diagnose && Loaded.Recovers) || For.Complete) {
    Passes.Disabled = 0;
    M.Sizes = {};
  }
  // An observer can look at the stacks.
  if (For.Observe)
    Passes.disable("drop,forward");
  optimize(M, Passes);
  // A draft has been through next to nothing since finishLoading() checked it.
  if (!For.Draft || Passes.Verifies)
    verify(M, /*Lowered=*/true);
  return M;
}
