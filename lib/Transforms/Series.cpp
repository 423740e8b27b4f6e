//===- Series.cpp - The programs of searches and streams ------------------===//
//
// The entry `skip Start` becomes a loop over the matches in a window:
//
//   records   (skip next-record Start end-match)*
//   search    (next-candidate (Start end-match / run / byte))*
//   both      is-search search / records
//
// end-match goes back to the end of the last token, so what is skipped between
// two matches belongs to neither. After a try that failed, a search moves on by
// the run that Start begins with, if there is one, and otherwise by a byte.
//
//===----------------------------------------------------------------------===//

#include "Transforms/Series.h"
#include "Analysis/Candidates.h"
#include "IR/Graph.h"
#include "Runtime/Series.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// What the rules that the entry leads to have in them.
struct Contents {
  explicit Contents(const Module &M);

  /// Whether a match depends on more than the input.
  bool TestsState = false;
  bool Raises = false;
  std::size_t MaxLiteral = 0;
};

class LoopWriter {
public:
  LoopWriter(Module &M, const Contents &Has);
  ExprRef records();
  ExprRef search(Finder &Candidates);

private:
  Builder B;
  const Contents &Has;
  /// The two parts of the entry.
  ExprRef Skip, Match;
};
} // namespace

Contents::Contents(const Module &M) {
  std::vector<bool> IsUsed = reachableFrom(callGraph(M), M.Entry);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    if (IsUsed[Id])
      forEach(M.Rules[Id].Body, [this](ExprRef E) {
        if (E->is(Kind::Literal))
          MaxLiteral = std::max(MaxLiteral, E->Text.size());
        TestsState |= E->is(Kind::Flow);
        if (!E->op())
          return;
        TestsState |= E->op()->Is.CanFail || E->op()->Is.Consumes.any();
        Raises |= !E->op()->Is.CanSucceed;
      });
}

LoopWriter::LoopWriter(Module &M, const Contents &Has) : B(M), Has(Has) {
  std::span<const ExprRef> Parts = elementsOf(M.Rules[M.Entry].Body);
  if (areEqual(Parts.back(), B.endOfInput()))
    Parts = Parts.first(Parts.size() - 1);
  bool Skips = Parts.front()->is(Kind::Skip);
  Skip = Skips ? Parts.front() : B.empty();
  Match = B.sequence({Parts.begin() + Skips, Parts.end()});
}

ExprRef LoopWriter::records() {
  // Nothing goes on from a failure, so nothing needs to be undone.
  return B.repeat(B.sequence({Skip, B.action(Series::nextRecord()), Match,
                              B.action(Series::endMatch())}),
                  0, Unbounded, KeepsEffects);
}

ExprRef LoopWriter::search(Finder &Candidates) {
  FactTable Table(B.M);
  Candidates = analysis::findCandidates(B.M, Table, Match);

  ExprList Try{Match};
  // No match may start with text that a whole run would have skipped.
  if ((Table[Skip].Consume & Table[Match].Consume).any())
    Try = {Skip->operand(), B.action(Series::atStart()), Match};
  // An error that the grammar raises means only that this is no match.
  ExprRef Whole = Has.Raises ? B.catching(B.sequence(Try)) : B.sequence(Try);
  ExprList Ways{B.sequence({Whole, B.action(Series::endMatch())})};

  if (ExprList Run = analysis::findLeadingRun(B.M, Match);
      !Run.empty() && !Has.TestsState && Try.size() == 1) {
    if (Run.size() == 1)
      Run[0] = B.repeat(Run[0]->operand(), 1);
    Ways.push_back(B.sequence(Run));
  }
  Ways.push_back(B.byte(anything()));
  return B.repeat(
      B.sequence({B.action(Series::nextCandidate()), B.choice(Ways)}), 0,
      Unbounded, KeepsEffects);
}

/// The exact program makes no results. So if \p M tests no state, it needs only
/// the actions that bear on whether it matches, or on whether it looks at the
/// end.
static void dropActions(Module &M) {
  Builder B(M);
  rewrite(B, [&](ExprRef E) {
    if (E->is(Kind::Capture) || E->is(Kind::Scope))
      return E->operand();
    if (!E->is(Kind::Action))
      return E;
    if (!E->op() || (E->op()->Is.CanSucceed && !E->op()->Is.Locates &&
                     !(E->op()->Is.Does & effect::Observable)))
      return B.empty();
    return B.action(E->op(),
                    std::vector(E->sources().size(), Operand::constant("")));
  });
}

Module transforms::lowerSeries(const Module &Loaded, Purpose For,
                               Schedule Passes) {
  auto Plan = std::make_shared<SeriesPlan>();
  Plan->Searches = For.Search;
  Plan->IsExact = For.Exact;
  Plan->WordChars = Loaded.WordChars;

  const Contents Has(Loaded);
  Module Looping = Loaded;
  LoopWriter Writer(Looping, Has);
  ExprRef Loop =
      For.Search ? Writer.search(Plan->Candidates) : Writer.records();
  Builder B(Looping);
  // A large grammar that is compiled ahead of time so needs its code just once.
  if (For.Search && For.Records)
    Loop = B.choice(
        {B.sequence({B.action(Series::isSearch()), Loop}), Writer.records()});
  Looping.Rules[Looping.Entry].Body =
      B.sequence({Loop, B.action(Series::endSeries())});

  Module M = specialize(Looping, FactTable(Looping), For);
  if (For.Exact) {
    if (!Has.TestsState)
      dropActions(M);
    makeEndsExplicit(M);
    dropUnobserved(M);
    if (For.Search)
      addSearchMemos(M, Has.Raises && !Has.TestsState && !M.Recovers);
  }
  // An observer can look at the stacks.
  if (For.Observe)
    Passes.disable("drop,forward");
  optimize(M, Passes);
  if (!For.Exact)
    Plan->Reach = addReachProbes(M, Has.MaxLiteral);
  M.Plan = std::move(Plan);
  verify(M, /*Lowered=*/true);
  return M;
}
