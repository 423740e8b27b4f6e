//===- Retries.cpp - Where a grammar can parse the same text twice --------===//
//
// The plan is made in three steps, each of which adds flags to calls.
//
// 1. Repeated calls. In `S = Sum '!' / Sum`, both alternatives call Sum at the
//    same position. The first call gets KeepsLast and the second ReusesLast.
//
// 2. Recursion. In `E = '(' E ')' '!' / '(' E ')' / 'x'`, the first alternative
//    may parse all of the inner E and then fail, and the second parses it
//    again. That doubles the time at each level of nesting. So where an attempt
//    that can be given up has recursed, every cycle of calls in that recursion
//    gets one call with AsksTable.
//
// 3. Chains with no recursion. `A = B 'x' / B 'y'; B = C 'x' / C 'y'; ...` also
//    doubles the time at each rule. This estimates how often one call of a rule
//    can try another at one position, and gives the rule a memo once that
//    factor is more than Thresholds::MaxRetries.
//
// Whether text can be parsed twice is decided from FIRST and FOLLOW sets, as in
// a test for LL(1): what goes on after a failure must be able to start with the
// same byte as what has failed.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Retries.h"
#include "Analysis/LeftCalls.h"
#include "Analysis/StateUse.h"
#include "IR/Graph.h"
#include "Support/Text.h"

#include <algorithm>
#include <set>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
class Planner {
public:
  Planner(const Module &M, FactTable &Table)
      : M(M), Table(Table), Calls(callGraph(M)), SCCs(Calls),
        Follows(Calls.size()), IsHot(SCCs.Members.size()),
        LeftCalls(Calls.size()), Sightings(Calls.size()),
        Factors(Calls.size()) {
    Plan.Everywhere.resize(Calls.size());
  }
  MemoPlan run();

private:
  /// Visits \p E and each expression in it that holds a call, together with its
  /// FOLLOW set.
  template <typename Function>
  void walk(ExprRef E, const ByteSet &Follow, Function &Visit);
  void findFollows();
  void findConflicts(RuleId Owner, ExprRef E, const ByteSet &Follow);
  void noteRetry(RuleId Owner, ExprRef Attempt) {
    if (recursesIn(SCCs, Owner, Attempt))
      IsHot[SCCs.Of[Owner]] = true;
  }
  FlagSet flagsForRepeats(RuleId Id);
  void findRepeats(RuleId Owner, ExprRef E);
  ExprRef leader(ExprRef E);
  bool startApart(ExprRef A, ExprRef B);

  bool canMemoize(RuleId Id);
  void rankRules();
  FlagSet flagsForTable(RuleId Id);
  bool leadsFreely(RuleId From, RuleId To);
  void breakCycles(std::span<const RuleId> Members);
  unsigned factorOf(RuleId Id);
  unsigned factorOf(ExprRef E, const ByteSet &Follow);
  unsigned factorOfChoice(ExprRef E, const ByteSet &Follow);

  const Module &M;
  FactTable &Table;
  Graph Calls;
  Components SCCs;
  std::vector<ByteSet> Follows;
  /// For each set of mutually recursive rules, whether an attempt in it can be
  /// given up after it has called back into the set.
  std::vector<bool> IsHot;
  std::vector<bool> IsSelfContained;
  Graph LeftCalls;
  /// What findRepeats() knows of one rule. Attempts are numbered as they are
  /// examined. This has the last attempt that can start by calling the rule,
  /// and the rules that make such a call for it or for the attempts before it.
  struct Sighting {
    std::size_t Attempt = 0;
    bool IsRepeated = false;
    std::vector<RuleId> Callers;
  };
  std::vector<Sighting> Sightings;
  std::size_t NumAttempts = 0;
  /// Each rule's place in an order where callers mostly come first.
  std::vector<std::uint32_t> Ranks;
  std::ptrdiff_t SearchBudget = 200'000;
  std::vector<unsigned> Factors;
  /// The rule whose factor is being worked out.
  RuleId Caller = 0;
  MemoPlan Plan;
};
} // namespace

template <typename Function>
void Planner::walk(ExprRef E, const ByteSet &Follow, Function &Visit) {
  Visit(E, Follow);
  ByteSet Next = Follow;
  if (E->is(Kind::Repeat))
    Next |= Table[E].Consume;
  else if (E->isLookahead())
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
  for (std::size_t SCC = SCCs.Members.size(); SCC--;) {
    std::vector<RuleId> Queue(SCCs.Members[SCC].rbegin(),
                              SCCs.Members[SCC].rend());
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

bool analysis::recursesIn(const Components &SCCs, RuleId Owner, ExprRef E) {
  if (E->is(Kind::Call))
    return SCCs.Of[E->Index] == SCCs.Of[Owner];
  return E->HasCalls && std::ranges::any_of(E->Ops, [&](ExprRef Op) {
           return recursesIn(SCCs, Owner, Op);
         });
}

/// The first thing that \p E tests, after opening a few calls: 'if' for a call
/// of `If = 'if' Expr`.
ExprRef Planner::leader(ExprRef E) {
  for (unsigned Budget = 16; Budget; --Budget) {
    if (E->is(Kind::Call)) {
      E = M.Rules[E->Index].Body;
    } else if (E->is(Kind::Node) || E->is(Kind::Group) ||
               E->is(Kind::Capture) || E->is(Kind::Scope)) {
      E = E->operand();
    } else if (E->is(Kind::Sequence)) {
      auto At = std::ranges::find_if(E->Ops, [&](ExprRef Op) {
        return !Op->is(Kind::Probe) &&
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

/// Whether they start with literals or words that no input can both match.
bool Planner::startApart(ExprRef A, ExprRef B) {
  A = leader(A);
  B = leader(B);
  if (A->is(Kind::Word) && B->is(Kind::Word))
    return (M.testOf(A).Symbols & M.testOf(B).Symbols).none();
  if (!A->is(Kind::Literal) || !B->is(Kind::Literal))
    return false;
  std::size_t Size = std::min(A->Text.size(), B->Text.size());
  return toLower(A->Text.substr(0, Size)) != toLower(B->Text.substr(0, Size));
}

/// Finds each attempt directly in \p E after whose failure the same text may be
/// parsed again, by a later alternative or by what follows \p E.
void Planner::findConflicts(RuleId Owner, ExprRef E, const ByteSet &Follow) {
  if (E->is(Kind::Repeat) || E->isLookahead()) {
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

bool Planner::canMemoize(RuleId Id) {
  if (IsSelfContained.empty())
    IsSelfContained = findSelfContained(M, Table);
  return IsSelfContained[Id];
}

/// The flags for two calls of the rule \p Id at one position, or 0 if it is as
/// quick to run the rule again.
FlagSet Planner::flagsForRepeats(RuleId Id) {
  const Facts &F = Table.ofRule(Id);
  // The last word that was looked up is kept anyway, so reading it again is
  // cheap.
  bool IsWord =
      !SCCs.IsCyclic[Id] && M.Words && (F.Consume & M.Words->Initials).any();
  if (!F.CanFail || IsWord || !M.Rules[Id].isPlain() || !canMemoize(Id))
    return 0;
  if (fitsLastCall(M, F))
    return KeepsLast | ReusesLast;
  return SCCs.IsCyclic[Id] ? AsksTable : Flag();
}

/// Finds the outermost rules that two attempts in \p E start with: two
/// alternatives, or something optional and what comes after it.
void Planner::findRepeats(RuleId Owner, ExprRef E) {
  if (!E->HasCalls || !(E->is(Kind::Choice) || E->is(Kind::Sequence)) ||
      E->has(KeepsEffects))
    return;
  // This only saves time, so it may give up on a very long chain of rules.
  constexpr std::size_t MaxVisits = 2000;
  std::size_t FirstAttempt = NumAttempts + 1, NumVisits = 0;
  for (ExprRef Op : E->Ops) {
    std::size_t Attempt = ++NumAttempts;
    std::vector<std::pair<RuleId, RuleId>> Work;
    forEachLeftCall(Op, Table, [&](ExprRef Call, bool) {
      Work.emplace_back(Owner, Call->Index);
    });
    while (!Work.empty() && ++NumVisits < MaxVisits) {
      auto [From, Id] = Work.back();
      Work.pop_back();
      Sighting &Seen = Sightings[Id];
      const bool IsNew = Seen.Attempt != Attempt;
      if (Seen.Attempt < FirstAttempt)
        Seen = {Attempt};
      Seen.IsRepeated |= std::exchange(Seen.Attempt, Attempt) != Attempt;
      FlagSet Flags = Seen.IsRepeated ? flagsForRepeats(Id) : 0;
      if (Flags) {
        Plan.Calls[{From, Id}] |= Flags & ~KeepsLast;
        for (RuleId Earlier : IsNew ? Seen.Callers : std::vector<RuleId>())
          Plan.Calls[{Earlier, Id}] |= Flags & ~ReusesLast;
      } else if (IsNew) {
        for (RuleId Callee : LeftCalls[Id])
          Work.emplace_back(Id, Callee);
      }
      if (!std::ranges::count(Seen.Callers, From))
        Seen.Callers.push_back(From);
    }
    if (E->is(Kind::Sequence) && !Table[Op].Nullable)
      FirstAttempt = NumAttempts + 1;
  }
}

/// Puts the rules in order, so that each cycle of calls has a back edge, which
/// gets the memo. The order is reverse postorder, except that a rule comes
/// after all that start by calling it. So in
///
///   Sum = Term ('+' Term)*;  Term = Name / '(' Sum ')';
///
/// the back edge is the call of Sum, which only brackets lead to, and not that
/// of Term, which every operand makes.
void Planner::rankRules() {
  Graph LeftCallers(Calls.size());
  for (RuleId Id = 0; Id < Calls.size(); ++Id)
    for (RuleId Callee : LeftCalls[Id])
      LeftCallers.addEdge(Callee, Id);
  auto AddPostorder = [](auto &Self, const Graph &G, RuleId Id,
                         std::vector<bool> &IsSeen,
                         std::vector<RuleId> &Order) -> void {
    if (IsSeen[Id])
      return;
    IsSeen[Id] = true;
    for (RuleId Next : G[Id])
      Self(Self, G, Next, IsSeen, Order);
    Order.push_back(Id);
  };
  std::vector<RuleId> Postorder, Ranked;
  std::vector<bool> IsSeen(Calls.size()), IsRanked(Calls.size());
  AddPostorder(AddPostorder, Calls, M.Entry, IsSeen, Postorder);
  for (std::size_t I = Postorder.size(); I--;)
    AddPostorder(AddPostorder, LeftCallers, Postorder[I], IsRanked, Ranked);
  Ranks.resize(Calls.size());
  for (std::uint32_t Rank = 0; Rank < Ranked.size(); ++Rank)
    Ranks[Ranked[Rank]] = Rank;
}

/// The flags of a call that asks the table. With no effects to copy, it costs
/// little to look at the last call first.
FlagSet Planner::flagsForTable(RuleId Id) {
  const Facts &F = Table.ofRule(Id);
  bool IsCheap = fitsLastCall(M, F) && !(F.Does & effect::Registers);
  return AsksTable | (IsCheap ? KeepsLast | ReusesLast : 0);
}

/// Whether calls that do not ask the table lead from one rule to another.
bool Planner::leadsFreely(RuleId From, RuleId To) {
  std::set<RuleId> Seen{From};
  for (std::vector<RuleId> Work{From}; !Work.empty();) {
    RuleId Id = Work.back();
    Work.pop_back();
    // Saying yes only keeps a memo that may not be needed, so the search can
    // stop when it has taken too long.
    if (Id == To || (SearchBudget -= std::ssize(Calls[Id])) < 0)
      return true;
    for (RuleId Callee : Calls[Id])
      if (SCCs.Of[Callee] == SCCs.Of[Id] &&
          (!(Plan.flagsOf(Id, Callee) & AsksTable) || M.Rules[Callee].Cycle) &&
          Seen.insert(Callee).second)
        Work.push_back(Callee);
  }
  return false;
}

/// Makes one call on each cycle through \p Members ask the table.
void Planner::breakCycles(std::span<const RuleId> Members) {
  std::vector<std::pair<RuleId, RuleId>> Added;
  for (RuleId Id : Members) {
    // A back edge to this rule is no help if the rule can have no memo, or is
    // left recursive and so has none while it grows. Its own calls then get
    // one.
    bool IsUncovered = !canMemoize(Id) || M.Rules[Id].Cycle;
    for (RuleId Callee : Calls[Id])
      if (SCCs.Of[Callee] == SCCs.Of[Id] && canMemoize(Callee) &&
          (Ranks[Callee] <= Ranks[Id] || IsUncovered) &&
          !(Plan.flagsOf(Id, Callee) & AsksTable)) {
        Plan.Calls[{Id, Callee}] |= AsksTable;
        Added.emplace_back(Id, Callee);
      }
  }
  // A cycle may now have several memos. Take away each that no cycle needs,
  // starting with the callees nearest to the operands, which run most often.
  std::ranges::stable_sort(Added, std::greater(),
                           [this](auto Call) { return Ranks[Call.second]; });
  for (auto [Id, Callee] : Added) {
    FlagSet &Flags = Plan.Calls[{Id, Callee}];
    Flags = leadsFreely(Callee, Id) ? Flags | flagsForTable(Callee)
                                    : Flags & ~AsksTable;
  }
}

/// The most times that one call of the rule \p Id may call any other rule at
/// one position. If that is too many, \p Id gets a memo and counts as 1.
unsigned Planner::factorOf(RuleId Id) {
  constexpr unsigned Most = 1 << 16;
  if (!Factors[Id]) {
    Factors[Id] = 1;
    RuleId Outer = std::exchange(Caller, Id);
    Factors[Id] = std::clamp(factorOf(M.Rules[Id].Body, Follows[Id]), 1U, Most);
    Caller = Outer;
    if (Factors[Id] > M.Sizes.MaxRetries && Id != M.Entry && canMemoize(Id))
      Plan.Everywhere[Id] = flagsForTable(Id);
    else if (Factors[Id] == Most && Id != M.Entry)
      Plan.Overworked.push_back(Id);
  }
  return Plan.Everywhere[Id] ? 1 : Factors[Id];
}

/// The factors of alternatives add up if they can start with the same byte.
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
  if (E->isLookahead())
    return (Table[E->operand()].first() & Follow).any();
  return (Table[E].Consume & Follow).any() &&
         (Table[E].Nullable || E->is(Kind::Repeat));
}

unsigned Planner::factorOf(ExprRef E, const ByteSet &Follow) {
  if (!E->HasCalls)
    return 0;
  if (E->is(Kind::Call))
    return Plan.flagsOf(Caller, E->Index) & AsksTable ? 1 : factorOf(E->Index);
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
  for (RuleId Id = 0; Id < Calls.size(); ++Id)
    forEachLeftCall(M.Rules[Id].Body, Table, [&](ExprRef Call, bool) {
      LeftCalls.addEdge(Id, Call->Index);
    });
  for (RuleId Id = 0; Id < Calls.size(); ++Id) {
    auto Examine = [&](ExprRef E, const ByteSet &Follow) {
      findConflicts(Id, E, Follow);
      findRepeats(Id, E);
    };
    if (!Calls[Id].empty())
      walk(M.Rules[Id].Body, Follows[Id], Examine);
    // A left-recursive rule grows until a round fails, and that round is a
    // retry.
    if (M.Rules[Id].Cycle || (M.RetriesAll && SCCs.IsCyclic[Id]))
      IsHot[SCCs.Of[Id]] = true;
    if (M.Rules[Id].Cycle && canMemoize(Id))
      Plan.Everywhere[Id] = AsksTable;
  }

  rankRules();
  for (std::size_t SCC = 0; SCC < IsHot.size(); ++SCC) {
    if (IsHot[SCC])
      breakCycles(SCCs.Members[SCC]);
    for (RuleId Id : SCCs.Members[SCC]) {
      if (IsHot[SCC] && !canMemoize(Id))
        Plan.Exposed.push_back(Id);
      factorOf(Id);
    }
  }
  return std::move(Plan);
}

MemoPlan analysis::planMemos(const Module &M, FactTable &Table) {
  return Planner(M, Table).run();
}
