//===- RetryWarnings.cpp - Retries that no memo can cover -----------------===//
//
// A rule that reads its callers' state can have no memo, so retrying it inside
// recursion may take exponential time. The plan of memos lists such rules, but
// it sees a retry wherever two FIRST sets meet, and a warning should be surer
// than that. So a rule is reported only if two attempts plainly call it after
// the very same tests, as in
//
//   E = '(' E ')' '!' / '(' .OUT('a') E ')' / 'x' .EQ(A, 'b');
//
// This looks at the module as it is just before `memoize`, since factoring
// removes most retries. It would remove this one, but for the action.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Retries.h"
#include "Analysis/StateUse.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// Finds the rules that plainly are retried.
class SuspectFinder {
public:
  SuspectFinder(const Module &M, FactTable &Table)
      : M(M), Table(Table), SCCs(callGraph(M)) {}
  /// One that can have no memo from each recursion.
  std::vector<RuleId> run();

private:
  /// The tests on one way to a recursive call, and then that call.
  using Paths = std::vector<ExprList>;
  static constexpr unsigned MaxSteps = 200;
  void addPaths(RuleId Owner, std::span<const ExprRef> Elements, ExprList Tests,
                Paths &Found, unsigned &Budget);
  void findSuspects(RuleId Id);
  void findSuspects(RuleId Owner, ExprRef E);

  const Module &M;
  FactTable &Table;
  Components SCCs;
  std::vector<RuleId> Suspects;
};
} // namespace

/// Adds to \p Found the ways through \p Elements to their first recursive call.
/// \p Tests are those that came before.
void SuspectFinder::addPaths(RuleId Owner, std::span<const ExprRef> Elements,
                             ExprList Tests, Paths &Found, unsigned &Budget) {
  for (ExprRef E : Elements) {
    if (!Budget)
      return;
    --Budget;
    if (!analysis::recursesIn(SCCs, Owner, E)) {
      if (Table[E].CanFail)
        Tests.push_back(E);
      continue;
    }
    bool IsSelf = E->is(Kind::Call) && E->Index == Owner;
    // A left-recursive call stands for its seed, and parses nothing.
    if (IsSelf && Tests.empty() && M.Rules[Owner].Cycle)
      return;
    if (IsSelf || (E->is(Kind::Call) && !Tests.empty())) {
      Tests.push_back(E);
      Found.push_back(std::move(Tests));
    } else if (E->is(Kind::Call)) {
      addPaths(Owner, {&M.Rules[E->Index].Body, 1}, {}, Found, Budget);
    } else if (E->is(Kind::Sequence)) {
      addPaths(Owner, E->Ops, std::move(Tests), Found, Budget);
    } else {
      for (const ExprRef &Op : E->Ops)
        addPaths(Owner, {&Op, 1}, Tests, Found, Budget);
    }
    return;
  }
}

/// Adds the rules that an attempt in \p E, and what goes on instead of it, both
/// call after the very same tests. It may miss some. A failure that leaves its
/// effects in place is seldom retried, so it passes over those.
void SuspectFinder::findSuspects(RuleId Owner, ExprRef E) {
  bool IsChoice = E->is(Kind::Choice);
  if ((!IsChoice && !E->is(Kind::Sequence)) || !E->HasCalls ||
      Table[E].Persists)
    return;
  for (std::span Rest(E->Ops); Rest.size() > 1; Rest = Rest.subspan(1)) {
    const analysis::Facts &F = Table[Rest[0]];
    if (!Rest[0]->HasCalls || !(IsChoice ? F.CanFail : F.Nullable) ||
        F.Does & effect::Cuts)
      continue;
    Paths Tried, Retried;
    unsigned Budget = MaxSteps;
    addPaths(Owner, Rest.first(1), {}, Tried, Budget);
    Budget = MaxSteps;
    for (std::size_t I = 1; Budget && I < (IsChoice ? Rest.size() : 2); ++I)
      addPaths(Owner, Rest.subspan(I, IsChoice ? 1 : std::dynamic_extent), {},
               Retried, Budget);
    for (const ExprList &A : Tried)
      for (const ExprList &B : Retried)
        if (std::ranges::equal(A, B, areEqual))
          Suspects.push_back(A.back()->Index);
  }
}

void SuspectFinder::findSuspects(RuleId Id) {
  const Rule &R = M.Rules[Id];
  forEach(R.Body, [&](ExprRef E) { findSuspects(Id, E); });
  // The last round of growing parses the seed again.
  Paths Seeds;
  if (unsigned Budget = MaxSteps; R.Cycle)
    addPaths(Id, {&R.Body, 1}, {}, Seeds, Budget);
  if (!Seeds.empty())
    Suspects.push_back(Id);
}

std::vector<RuleId> SuspectFinder::run() {
  analysis::MemoPlan Plan = analysis::planMemos(M, Table);
  Suspects = Plan.Overworked;
  for (RuleId Id : Plan.Exposed)
    findSuspects(Id);
  if (Suspects.empty())
    return {};
  std::vector<bool> IsSelfContained = analysis::findSelfContained(M, Table),
                    IsReported(SCCs.Members.size());
  std::erase_if(Suspects, [&](RuleId Id) {
    if (IsSelfContained[Id] || IsReported[SCCs.Of[Id]])
      return true;
    IsReported[SCCs.Of[Id]] = true;
    return false;
  });
  return Suspects;
}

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
  Schedule Passes;
  Passes.disable("predict,memoize,dispatch");
  optimize(M, Passes);
  FactTable Table(M);
  Diagnostics Warnings;
  for (RuleId Id : SuspectFinder(M, Table).run()) {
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
