//===- StateUse.cpp - Which rules depend on the state ---------------------===//
//
// A memo is keyed by the rule and the position, so it is valid only if the rule
// reads no variable or stack as its caller left it. This is an analysis of
// upward-exposed uses, as in liveness: for each expression, what it may read
// before it has surely written it. Stacks are counted and not just marked.
//
//   Pair = .ID .ID .OUT(*, *);    pushes two and pops two: self-contained
//   Rest = '+' .ID .OUT(*, *);    pushes one and pops two: needs one
//
//===----------------------------------------------------------------------===//

#include "Analysis/StateUse.h"
#include "IR/Graph.h"
#include "Runtime/Store.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
/// Heights stop counting here, so that recursion comes to a fixed point.
constexpr int Unknown = 32;

struct Use {
  struct Stack {
    /// The most values that it reads of those that were there before.
    int Needs = 0;
    /// The least that the stack has grown by after a match.
    int Gains = 0;
    bool operator==(const Stack &) const = default;
  };
  std::array<Stack, NumStacks> Stacks{};
  /// The slots that it may read before it sets them, and those that it has
  /// surely set after a match.
  std::bitset<512> Reads, Sets;
  /// False while no way for it to match is known.
  bool Matches = true;

  bool operator==(const Use &) const = default;
  bool readsNothing() const {
    return Reads.none() && std::ranges::none_of(Stacks, &Stack::Needs);
  }
  /// These make it the use of a sequence, and of a choice.
  void then(const Use &Next);
  void orElse(const Use &Other);
  void read(const Operand &O);
  void write(const Operand &O);
  /// Keeps what it reads, but not what it leaves behind.
  void forgetResults();
};

class StateUse {
public:
  explicit StateUse(const Module &M)
      : Rules(M.Rules.size(), {.Matches = false}) {
    solve(M, [&](RuleId Id, ExprRef Body) {
      Use U = of(Body);
      U.orElse(Rules[Id]);
      return std::exchange(Rules[Id], U) != U;
    });
  }

  Use of(ExprRef E) const;

  std::vector<Use> Rules;
};
} // namespace

void Use::then(const Use &Next) {
  if (!Matches)
    return;
  for (unsigned I = 0; I < NumStacks; ++I) {
    auto &[Needs, Gains] = Stacks[I];
    const Stack &Then = Next.Stacks[I];
    if (Then.Needs)
      Needs = std::max(Needs, Then.Needs - Gains);
    Gains = std::clamp(Gains + Then.Gains, -Unknown, Unknown - 1);
    if (Needs >= Unknown || Then.Needs == Unknown)
      Needs = Unknown;
  }
  Reads |= Next.Reads & ~Sets;
  Sets |= Next.Sets;
  Matches = Next.Matches;
}

void Use::orElse(const Use &Other) {
  for (unsigned I = 0; I < NumStacks; ++I) {
    auto &[Needs, Gains] = Stacks[I];
    Needs = std::max(Needs, Other.Stacks[I].Needs);
    if (Other.Matches && (!Matches || Other.Stacks[I].Gains < Gains))
      Gains = Other.Stacks[I].Gains;
  }
  Reads |= Other.Reads;
  if (Other.Matches)
    Sets = Matches ? Sets & Other.Sets : Other.Sets;
  Matches |= Other.Matches;
}

void Use::read(const Operand &O) {
  Use U;
  // The last bit stands for all further slots, and is never known to be set.
  if (O.Kind == Operand::Slot)
    U.Reads.set(std::min<std::size_t>(O.Index, Reads.size() - 1));
  else if (O.Kind == Operand::Stack)
    U.Stacks[O.Index] = {1, -1};
  else if (O.Kind == Operand::Peek)
    U.Stacks[O.Index].Needs =
        static_cast<int>(std::min<std::uint64_t>(O.Depth, Unknown - 1)) + 1;
  then(U);
}

void Use::write(const Operand &O) {
  Use U;
  if (O.Kind == Operand::Slot && O.Index < Sets.size() - 1)
    U.Sets.set(O.Index);
  else if (O.Kind == Operand::Stack)
    U.Stacks[O.Index].Gains = 1;
  then(U);
}

void Use::forgetResults() {
  for (Stack &S : Stacks)
    S.Gains = 0;
  Sets.reset();
  Matches = true;
}

Use StateUse::of(ExprRef E) const {
  if (E->is(Kind::Call))
    return Rules[E->Index];
  Use U;
  if (!E->HasCalls && !E->HasOperands)
    return U;
  if (E->is(Kind::Scope)) {
    if (!E->sources().empty())
      U.write(Operand::slot(E->Index));
    U.then(of(E->operand()));
    if (E->Index < U.Sets.size())
      U.Sets.reset(E->Index);
    return U;
  }
  U.Matches = !E->is(Kind::Choice);
  for (ExprRef Op : E->Ops) {
    if (E->is(Kind::Choice) || E->is(Kind::Flow))
      U.orElse(of(Op));
    else if (Op->HasCalls || Op->HasOperands)
      U.then(of(Op));
  }

  // A loop that pops more than it pushes can reach any depth.
  if (E->is(Kind::Repeat) || E->is(Kind::Flow))
    for (Use::Stack &S : U.Stacks)
      if (S.Gains < 0)
        S.Needs = Unknown;
  if ((E->is(Kind::Repeat) && !E->Min) || E->isLookahead())
    U.forgetResults();

  for (const Operand &O : E->sources())
    U.read(O);
  for (unsigned I = 0; E->op() && I < NumStacks; ++I)
    if (E->op()->Is.ReadsStacks >> I & 1)
      U.Stacks[I].Needs = Unknown;
  for (const Operand &O : E->targets())
    U.write(O);
  if (E->op() && !E->op()->Is.CanSucceed)
    U.Matches = false;
  return U;
}

static bool readsState(ExprRef E) {
  auto IsConstant = [](const Operand &O) {
    return O.Kind == Operand::Constant;
  };
  return E->HasOperands && (!std::ranges::all_of(E->sources(), IsConstant) ||
                            (E->op() && E->op()->Is.ReadsStacks) ||
                            std::ranges::any_of(E->Ops, readsState));
}

std::vector<bool> analysis::findSelfContained(const Module &M,
                                              FactTable &Table) {
  // Most programs that only parse read no state at all.
  std::optional<StateUse> Uses;
  if (std::ranges::any_of(M.Rules, readsState, &Rule::Body))
    Uses.emplace(M);
  std::vector<bool> Result(M.Rules.size());
  for (RuleId Id = 0; Id < Result.size(); ++Id) {
    const Facts &F = Table[M.Rules[Id].Body];
    // A memo of a failure replays nothing, so it would lose what Persists.
    Result[Id] = M.IsRepeatable && !F.Persists && !M.Rules[Id].Catches &&
                 !(F.Does & (effect::Stateful | effect::Wraps)) &&
                 (!Uses || Uses->Rules[Id].readsNothing());
  }
  return Result;
}

ExprRef analysis::findStateRead(const Module &M, FactTable &Table, RuleId Id) {
  StateUse Uses(M);
  std::vector<bool> IsVisited(M.Rules.size());
  // Before holds what the rule has done by the time that it reaches E.
  auto Search = [&](auto &Self, ExprRef E, Use Before) -> ExprRef {
    Use After = Before;
    After.then(Uses.of(E));
    if (After.readsNothing() && !(Table[E].Does & effect::Stateful))
      return nullptr;
    if (E->is(Kind::Call) && !IsVisited[E->Index]) {
      IsVisited[E->Index] = true;
      return Self(Self, M.Rules[E->Index].Body, Before);
    }
    if (E->is(Kind::Scope) && !E->sources().empty())
      Before.write(Operand::slot(E->Index));
    for (ExprRef Op : E->Ops) {
      if (ExprRef Found = Self(Self, Op, Before))
        return Found;
      if (!E->is(Kind::Sequence))
        continue;
      // Nothing in this operand was to blame, so keep only what it has written.
      Before.then(Uses.of(Op));
      Before.Reads.reset();
      for (Use::Stack &S : Before.Stacks)
        S.Needs = 0;
    }
    return E->is(Kind::Action) ? E : nullptr;
  };
  IsVisited[Id] = true;
  return Search(Search, M.Rules[Id].Body, {});
}
