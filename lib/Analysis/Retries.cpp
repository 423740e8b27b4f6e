//===- Retries.cpp - Where a grammar can parse the same text twice --------===//

#include "Analysis/Retries.h"
#include "Analysis/LeftCalls.h"
#include "Analysis/StateUse.h"
#include "IR/Graph.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
class Planner {
public:
  Planner(const Module &M, FactTable &Table)
      : M(M), Table(Table), Calls(callGraph(M)), Parts(Calls),
        Follows(Calls.size()), IsHot(Parts.Members.size()),
        IsRetried(Calls.size()), Progress(Calls.size()), Factors(Calls.size()) {
    Plan.Memos.resize(Calls.size());
  }
  MemoPlan run();

private:
  /// Visits \p E and all in it that makes calls, each with what may come after
  /// it.
  template <typename Function>
  void walk(ExprRef E, const ByteSet &Follow, Function &Visit);
  void findFollows();
  void findConflicts(RuleId Owner, ExprRef E, const ByteSet &Follow);
  void noteRetry(RuleId Owner, ExprRef Attempt);
  void markLeftCalls(ExprRef E);
  ExprRef recursiveCall(RuleId Owner, ExprRef E) const;
  ExprRef leader(ExprRef E);
  bool startApart(ExprRef A, ExprRef B);

  /// The tests on one way to a recursive call, and then that call.
  using Paths = std::vector<ExprList>;
  static constexpr unsigned MaxSteps = 200;
  void addPaths(RuleId Owner, std::span<const ExprRef> Elements, ExprList Tests,
                Paths &Found, unsigned &Budget);
  void findSuspects(RuleId Id);
  void findSuspects(RuleId Owner, ExprRef E);

  bool canMemoize(RuleId Id);
  void breakCycles(RuleId Id);
  unsigned factorOf(RuleId Id);
  unsigned factorOf(ExprRef E, const ByteSet &Follow);
  unsigned factorOfChoice(ExprRef E, const ByteSet &Follow);

  const Module &M;
  FactTable &Table;
  Graph Calls;
  Components Parts;
  std::vector<ByteSet> Follows;
  /// By component: an attempt that is given up may have recursed.
  std::vector<bool> IsHot;
  /// By rule: it may be called where such an attempt starts.
  std::vector<bool> IsRetried;
  std::vector<bool> IsSelfContained;
  enum Stage : std::uint8_t { Unseen, Begun, Done };
  std::vector<Stage> Progress;
  std::vector<unsigned> Factors;
  std::vector<RuleId> Suspects;
  MemoPlan Plan;
};
} // namespace

template <typename Function>
void Planner::walk(ExprRef E, const ByteSet &Follow, Function &Visit) {
  Visit(E, Follow);
  ByteSet Next = Follow;
  if (E->is(Kind::Repeat))
    Next |= Table[E].Consume;
  else if (E->is(Kind::And) || E->is(Kind::Not))
    Next.reset();
  for (std::size_t I = E->Ops.size(); I--;) {
    if (E->Ops[I]->HasCalls)
      walk(E->Ops[I], Next, Visit);
    if (E->is(Kind::Sequence))
      Next = Table[E->Ops[I]].first(Next);
  }
}

void Planner::findFollows() {
  std::vector<bool> IsQueued(Calls.size(), true);
  for (std::size_t Part = Parts.Members.size(); Part--;) {
    std::vector<RuleId> Queue(Parts.Members[Part].rbegin(),
                              Parts.Members[Part].rend());
    auto Visit = [&](ExprRef E, const ByteSet &Follow) {
      if (!E->is(Kind::Call) || isSubset(Follow, Follows[E->Index]))
        return;
      Follows[E->Index] |= Follow;
      if (!IsQueued[E->Index])
        Queue.push_back(E->Index);
      IsQueued[E->Index] = true;
    };
    for (std::size_t Next = 0; Next < Queue.size(); ++Next) {
      RuleId Id = Queue[Next];
      IsQueued[Id] = false;
      if (!Calls[Id].empty())
        walk(M.Rules[Id].Body, ByteSet(Follows[Id]), Visit);
    }
  }
}

/// A call in \p E that can lead back to \p Owner, or null.
ExprRef Planner::recursiveCall(RuleId Owner, ExprRef E) const {
  if (E->is(Kind::Call) && Parts.Of[E->Index] == Parts.Of[Owner])
    return E;
  for (ExprRef Op : E->Ops)
    if (ExprRef Found = Op->HasCalls ? recursiveCall(Owner, Op) : nullptr)
      return Found;
  return nullptr;
}

/// What every match of \p E starts with, looking into a few calls.
ExprRef Planner::leader(ExprRef E) {
  for (unsigned Budget = 16; Budget; --Budget) {
    if (E->is(Kind::Call)) {
      E = M.Rules[E->Index].Body;
    } else if (E->is(Kind::Node) || E->is(Kind::Group) ||
               E->is(Kind::Capture) || E->is(Kind::Scope)) {
      E = E->operand();
    } else if (E->is(Kind::Sequence)) {
      auto At = std::ranges::find_if(E->Ops, [&](ExprRef Op) {
        return !Op->is(Kind::Note) &&
               !(Op->is(Kind::Action) && !Table[Op].CanFail);
      });
      if (At == E->Ops.end())
        break;
      E = *At;
    } else {
      break;
    }
  }
  return E;
}

/// Whether they start with literals that no input can both match.
bool Planner::startApart(ExprRef A, ExprRef B) {
  A = leader(A);
  B = leader(B);
  if (!A->is(Kind::Literal) || !B->is(Kind::Literal))
    return false;
  std::size_t Size = std::min(A->Text.size(), B->Text.size());
  return toLower(A->Text.substr(0, Size)) != toLower(B->Text.substr(0, Size));
}

void Planner::markLeftCalls(ExprRef E) {
  forEachLeftCall(E, Table, [&](ExprRef Call, bool) {
    if (IsRetried[Call->Index])
      return;
    IsRetried[Call->Index] = true;
    markLeftCalls(M.Rules[Call->Index].Body);
  });
}

void Planner::noteRetry(RuleId Owner, ExprRef Attempt) {
  markLeftCalls(Attempt);
  if (recursiveCall(Owner, Attempt))
    IsHot[Parts.Of[Owner]] = true;
}

void Planner::findConflicts(RuleId Owner, ExprRef E, const ByteSet &Follow) {
  if (E->is(Kind::Repeat) || E->is(Kind::And) || E->is(Kind::Not)) {
    const Facts &F = Table[E->operand()];
    if (!E->has(KeepsEffects) && (F.Consume & Follow).any() &&
        (F.CanFail || !E->is(Kind::Repeat)))
      noteRetry(Owner, E->operand());
    return;
  }
  if (!E->is(Kind::Choice) || E->has(KeepsEffects))
    return;

  // Beyond this many alternatives, only their first bytes are compared.
  const std::size_t MaxCompared = M.Sizes.MaxCompared;
  ByteSet Later;
  for (std::size_t I = E->Ops.size(); I--;) {
    ExprRef Attempt = E->Ops[I];
    const ByteSet &Starts = Table[Attempt].Consume;
    bool Overlaps = (Starts & Later).any() && Table[Attempt].CanFail;
    Later |= Table[Attempt].first(Follow);
    if (Overlaps && E->Ops.size() > MaxCompared)
      noteRetry(Owner, Attempt);
    if (!Overlaps || E->Ops.size() > MaxCompared)
      continue;

    auto Conflicts = [&](ExprRef Other) {
      return (Starts & Table[Other].first(Follow)).any() &&
             !startApart(Attempt, Other);
    };
    if (std::ranges::any_of(std::span(E->Ops).subspan(I + 1), Conflicts))
      noteRetry(Owner, Attempt);
  }
}

void Planner::addPaths(RuleId Owner, std::span<const ExprRef> Elements,
                       ExprList Tests, Paths &Found, unsigned &Budget) {
  for (ExprRef E : Elements) {
    if (!Budget)
      return;
    --Budget;
    if (!recursiveCall(Owner, E)) {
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

/// Notes the rules that an attempt in \p E, and what goes on instead of it,
/// both call after the very same tests. It may miss some.
void Planner::findSuspects(RuleId Owner, ExprRef E) {
  bool IsChoice = E->is(Kind::Choice);
  if ((!IsChoice && !E->is(Kind::Sequence)) || !E->HasCalls || M.IsOnePass)
    return;
  for (std::span Rest(E->Ops); Rest.size() > 1; Rest = Rest.subspan(1)) {
    const Facts &F = Table[Rest[0]];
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

void Planner::findSuspects(RuleId Id) {
  const Rule &R = M.Rules[Id];
  forEach(R.Body, [&](ExprRef E) { findSuspects(Id, E); });
  // The last round of growing parses the seed again.
  Paths Seeds;
  if (unsigned Budget = MaxSteps; R.Cycle)
    addPaths(Id, {&R.Body, 1}, {}, Seeds, Budget);
  if (!Seeds.empty())
    Suspects.push_back(Id);
}

bool Planner::canMemoize(RuleId Id) {
  if (IsSelfContained.empty())
    IsSelfContained = findSelfContained(M, Table);
  return IsSelfContained[Id];
}

/// Puts a memo on every cycle through \p Id that has a rule fit for one.
void Planner::breakCycles(RuleId Id) {
  Progress[Id] = Begun;
  for (RuleId Callee : Calls[Id]) {
    if (Parts.Of[Callee] != Parts.Of[Id])
      continue;
    if (Progress[Callee] == Unseen)
      breakCycles(Callee);
    // The members of a left-recursive cycle are not memoized while it grows,
    // so they do not count as breaking one.
    if (canMemoize(Callee) &&
        (Progress[Callee] == Begun || !canMemoize(Id) || M.Rules[Id].Cycle))
      Plan.Memos[Callee] = Rule::Table;
  }
  Progress[Id] = Done;
}

/// How often one call of \p Id may come to try a rule at one position.
unsigned Planner::factorOf(RuleId Id) {
  if (!Factors[Id]) {
    Factors[Id] = 1;
    Factors[Id] =
        std::clamp(factorOf(M.Rules[Id].Body, Follows[Id]), 1U, 1024U);
    if (Factors[Id] > M.Sizes.MaxRetries && Id != M.Entry && canMemoize(Id))
      Plan.Memos[Id] = Rule::Table;
    else if (Factors[Id] == 1024 && Id != M.Entry)
      Suspects.push_back(Id);
  }
  return Plan.Memos[Id] ? 1 : Factors[Id];
}

unsigned Planner::factorOfChoice(ExprRef E, const ByteSet &Follow) {
  std::array<unsigned, EndOfInput + 1> ByByte{};
  unsigned Most = 0;
  for (ExprRef Op : E->Ops) {
    unsigned Factor = factorOf(Op, Follow);
    Most = std::max(Most, Factor);
    if (!Factor || E->has(KeepsEffects))
      continue;
    forEachByte(Table[Op].first(), [&](unsigned Byte) {
      Most = std::max(Most, ByByte[Byte] += Factor);
    });
  }
  return Most;
}

/// Whether \p E may end by giving up an attempt that starts like \p Follow.
static bool mayGiveUp(ExprRef E, const ByteSet &Follow, FactTable &Table) {
  if (E->is(Kind::And) || E->is(Kind::Not))
    return (Table[E->operand()].first() & Follow).any();
  return (Table[E].Consume & Follow).any() &&
         (Table[E].Nullable || E->is(Kind::Repeat));
}

unsigned Planner::factorOf(ExprRef E, const ByteSet &Follow) {
  if (!E->HasCalls)
    return 0;
  if (E->is(Kind::Call))
    return factorOf(E->Index);
  if (E->is(Kind::Choice))
    return factorOfChoice(E, Follow);
  unsigned Total = 0;
  ByteSet Next = Follow;
  for (std::size_t I = E->Ops.size(); I--;) {
    ExprRef Op = E->Ops[I];
    unsigned Factor = factorOf(Op, Next);
    bool InSequence = E->is(Kind::Sequence);
    Total = Factor && InSequence && mayGiveUp(Op, Next, Table)
                ? Total + Factor
                : std::max(Total, Factor);
    if (InSequence)
      Next = Table[Op].first(Next);
  }
  return Total;
}

MemoPlan Planner::run() {
  findFollows();
  for (RuleId Id = 0; Id < Calls.size(); ++Id) {
    auto Visit = [&](ExprRef E, const ByteSet &Follow) {
      findConflicts(Id, E, Follow);
    };
    if (!Calls[Id].empty())
      walk(M.Rules[Id].Body, Follows[Id], Visit);
    // Growing ends with a round that is given up.
    if (M.Rules[Id].Cycle)
      IsHot[Parts.Of[Id]] = true;
  }

  for (std::size_t Part = 0; Part < IsHot.size(); ++Part) {
    if (IsHot[Part])
      breakCycles(Parts.Members[Part].back());
    for (RuleId Id : Parts.Members[Part]) {
      if (M.Rules[Id].Cycle && canMemoize(Id))
        Plan.Memos[Id] = Rule::Table;
      factorOf(Id);
      if (IsHot[Part] && !canMemoize(Id))
        findSuspects(Id);
    }
  }

  std::vector<unsigned> NumCalls(Calls.size());
  for (const std::vector<RuleId> &Callees : Calls)
    for (RuleId Callee : Callees)
      ++NumCalls[Callee];
  for (RuleId Id = 0; Id < Calls.size(); ++Id)
    if (IsRetried[Id] && NumCalls[Id] > 1 && M.Rules[Id].isPlain() &&
        !Plan.Memos[Id] && !Parts.IsCyclic[Id] &&
        fitsLastCall(M, Table.ofRule(Id)) && canMemoize(Id))
      Plan.Memos[Id] = Rule::LastCall;

  std::vector<bool> IsReported(IsHot.size());
  for (RuleId Id : Suspects)
    if (!canMemoize(Id) && !IsReported[Parts.Of[Id]]) {
      IsReported[Parts.Of[Id]] = true;
      Plan.Unprotected.push_back(Id);
    }
  return std::move(Plan);
}

MemoPlan analysis::planMemos(const Module &M, FactTable &Table) {
  return Planner(M, Table).run();
}
