//===- Skipping.cpp - What skipping leaves for a test ---------------------===//
//
// Where a grammar skips `[ \n]*` after each token, a test for '\n' that always
// comes just after a token can never match. To warn of that, this finds what is
// skipped, and the tests that are only ever reached right after skipping. The
// second is a forward data-flow analysis over the rules.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Skipping.h"
#include "IR/Graph.h"

#include <map>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

ExprList analysis::findSkippedRounds(const Module &M) {
  ExprRef Loop = nullptr;
  forEach(M.Rules[M.Entry].Body, [&](ExprRef E) {
    if (E->is(Kind::Skip))
      Loop = E->operand();
  });
  // Front ends put calls, and an empty alternative, around what the user wrote.
  constexpr unsigned MaxSteps = 16;
  for (unsigned Step = 0; Loop && !Loop->isLoop(); ++Step) {
    Loop = withoutWrappers(Loop);
    if (Step == MaxSteps)
      return {};
    if (Loop->is(Kind::Call))
      Loop = M.Rules[Loop->Index].Body;
    else if (Loop->isOptional())
      Loop = Loop->operand();
  }

  ExprList Rounds, Work = Loop ? Loop->Ops.vec() : ExprList();
  std::vector<bool> IsVisited(M.Rules.size());
  while (!Work.empty()) {
    ExprRef E = withoutWrappers(Work.back());
    Work.pop_back();
    if (E->is(Kind::Choice)) {
      Work.insert(Work.end(), E->Ops.begin(), E->Ops.end());
    } else if (!E->is(Kind::Call)) {
      Rounds.push_back(E);
    } else if (!IsVisited[E->Index]) {
      IsVisited[E->Index] = true;
      Work.push_back(M.Rules[E->Index].Body);
    }
  }
  return Rounds;
}

namespace {
/// What is known of the position after a match: text has just been skipped;
/// nothing was consumed, so what held before still does; or nothing at all.
enum Ending { AfterSkipping, AsItBegan, Anywhere };

class SkipFlow {
public:
  SkipFlow(const Module &M, FactTable &Table)
      : M(M), Table(Table), Endings(M.Rules.size()), Starts(M.Rules.size()) {}
  ExprList run();

private:
  Ending endingOf(ExprRef E);
  void visit(ExprRef E, bool IsAfterSkipping);

  const Module &M;
  FactTable &Table;
  std::vector<Ending> Endings;
  /// Whether each rule is only called after skipping, if it is called at all.
  std::vector<std::optional<bool>> Starts;
  std::vector<RuleId> Work;
  /// The same for each test, by its Id.
  std::map<std::uint32_t, std::pair<ExprRef, bool>> Tests;
};
} // namespace

Ending SkipFlow::endingOf(ExprRef E) {
  if (E->is(Kind::Skip))
    return AfterSkipping;
  if (E->is(Kind::Call))
    return Endings[E->Index];
  if (E->isLookahead() || E->isEmpty())
    return AsItBegan;
  if (E->is(Kind::Flow))
    return Anywhere;
  if (E->Ops.empty())
    return (E->op() ? E->op()->Is.Consumes : Table[E].Consume).none() ||
                   (E->is(Kind::Action) && !E->op())
               ? AsItBegan
               : Anywhere;
  if (E->is(Kind::Sequence)) {
    for (auto Op = E->Ops.rbegin(); Op != E->Ops.rend(); ++Op)
      if (Ending Last = endingOf(*Op); Last != AsItBegan)
        return Last;
    return AsItBegan;
  }
  Ending Worst = E->is(Kind::Repeat) && !E->Min ? AsItBegan : AfterSkipping;
  for (ExprRef Op : E->Ops)
    Worst = std::max(Worst, endingOf(Op));
  return Worst;
}

void SkipFlow::visit(ExprRef E, bool IsAfter) {
  if (E->is(Kind::Literal) || E->is(Kind::Char))
    Tests.try_emplace(E->Id, E, true).first->second.second &= IsAfter;
  if (E->is(Kind::Call)) {
    std::optional<bool> &Start = Starts[E->Index];
    if (!Start || (*Start && !IsAfter)) {
      Start = IsAfter;
      Work.push_back(E->Index);
    }
  }
  if (E->is(Kind::Skip) || E->is(Kind::Flow) ||
      (E->is(Kind::Repeat) && endingOf(E) == Anywhere))
    IsAfter = false;
  for (ExprRef Op : E->Ops) {
    visit(Op, IsAfter);
    if (Ending After = E->is(Kind::Sequence) ? endingOf(Op) : AsItBegan;
        After != AsItBegan)
      IsAfter = After == AfterSkipping;
  }
}

ExprList SkipFlow::run() {
  solve(M, [this](RuleId Id, ExprRef Body) {
    Ending Now = std::max(Endings[Id], endingOf(Body));
    return std::exchange(Endings[Id], Now) != Now;
  });
  Starts[M.Entry] = false;
  for (Work = {M.Entry}; !Work.empty();) {
    RuleId Id = Work.back();
    Work.pop_back();
    visit(M.Rules[Id].Body, Starts[Id] == true);
  }
  ExprList Found;
  for (const auto &[Id, Test] : Tests)
    if (Test.second)
      Found.push_back(Test.first);
  return Found;
}

ExprList analysis::findTestsAfterSkipping(const Module &M, FactTable &Table) {
  return SkipFlow(M, Table).run();
}
