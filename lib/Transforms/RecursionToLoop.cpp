//===- RecursionToLoop.cpp - Left recursion with no seed ------------------===//
//
// `A = A x / y` matches what `y x*` does. Its tree nests to the left because
// each round ends in a Wrap:
//
//   node:A(A x / y)   =>   group(node:A(y) (x <wrap node:A>)*)
//
// Rules that are left recursive through each other become the direct kind once
// the others are substituted for their calls. That works for each rule that all
// of the cycles pass through:
//
//   Sum = Add / Term;  Add = Sum '+' Term;   =>   Sum = Term ('+' Term)*
//
// An alternative that starts with the recursive call is a *tail*, and any other
// a *base*. The loop must match what growing a seed would. That tries the
// alternatives from the first in each round, and stops when it comes to the
// base that made the seed. So a base is followed only by the tails written
// before it:
//
//   A = A x / y / A z / w   =>   y x* / w (x / z)*
//
//===----------------------------------------------------------------------===//

#include "Analysis/LeftCalls.h"
#include "Runtime/TreeBuilder.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
/// One or more neighbouring alternatives of a left-recursive rule.
struct Arm {
  /// It is what follows the recursive call. Otherwise it is a base, which has
  /// no such call.
  bool IsTail;
  ExprRef E;
};
using Arms = std::vector<Arm>;

class LoopMaker {
public:
  LoopMaker(Module &M, FactTable &Table, RuleId Head,
            const std::function<bool(RuleId)> &IsInCycle, bool Substitutes)
      : B(M), Table(Table), IsInCycle(IsInCycle), Path{Head},
        Substitutes(Substitutes) {}
  /// Null if it cannot be done.
  ExprRef run();

private:
  unsigned countLeftCalls(ExprRef E);
  /// Each of these gives nothing if the recursion has another form.
  Arms split(ExprRef E);
  Arms splitCall(ExprRef E);
  Arms splitChoice(ExprRef E);
  Arms splitSequence(ExprRef E);
  Arms splitWrapper(ExprRef E);

  Builder B;
  FactTable &Table;
  const std::function<bool(RuleId)> &IsInCycle;
  /// The head, and the rules that are being substituted into it.
  std::vector<RuleId> Path;
  bool Substitutes;
  FlagSet Flags = 0;
  /// Each call gets its own copy of a rule, so there must be a bound on them.
  unsigned Budget = 256;
};
} // namespace

unsigned LoopMaker::countLeftCalls(ExprRef E) {
  unsigned Count = 0;
  forEachLeftCall(E, Table,
                  [&](ExprRef Call, bool) { Count += IsInCycle(Call->Index); });
  return Count;
}

Arms LoopMaker::splitCall(ExprRef E) {
  if (E->Index == Path[0])
    return {{true, B.empty()}};
  const Rule &R = B.M.Rules[E->Index];
  // A cycle that avoids the head would use a seed of its own.
  if (!Substitutes || R.Catches || !Budget ||
      std::ranges::any_of(
          Path, [&](RuleId Outer) { return B.M.Rules[Outer].Seed == R.Seed; }))
    return {};
  --Budget;
  Path.push_back(E->Index);
  Arms Found = split(R.Body);
  Path.pop_back();
  return Found;
}

Arms LoopMaker::splitChoice(ExprRef E) {
  Flags = E->Flags & KeepsEffects;
  std::vector<std::pair<bool, ExprList>> Runs;
  for (ExprRef Op : E->Ops) {
    Arms Inner = Table[Op].Does & effect::Cuts ? Arms() : split(Op);
    if (Inner.empty())
      return {};
    for (auto [IsTail, Part] : Inner) {
      if (Runs.empty() || Runs.back().first != IsTail)
        Runs.push_back({IsTail, {}});
      Runs.back().second.push_back(Part);
    }
  }
  Arms Found;
  for (const auto &[IsTail, Parts] : Runs)
    Found.push_back({IsTail, B.at(E->Range).choice(Parts, Flags)});
  return Found;
}

Arms LoopMaker::splitSequence(ExprRef E) {
  // `(A x / y) z` is not `A x z / y z`: if z fails after x, the former does not
  // go on to y. So a sequence is split only if it starts with tails alone.
  Arms Found = split(E->Ops[0]);
  if (Found.size() != 1 || !Found[0].IsTail ||
      countLeftCalls(E) != countLeftCalls(E->Ops[0]))
    return {};
  ExprList Ops = E->Ops.vec();
  Ops[0] = Found[0].E;
  return {{true, B.at(E->Range).sequence(Ops)}};
}

Arms LoopMaker::splitWrapper(ExprRef E) {
  Arms Found = split(E->operand());
  for (auto &[IsTail, Part] : Found) {
    if (!IsTail || E->is(Kind::Scope))
      Part = B.withOps(E, {Part});
    else if (E->is(Kind::Node))
      Part = B.at(E->Range).sequence({Part, B.wrapLike(E)});
  }
  return Found;
}

Arms LoopMaker::split(ExprRef E) {
  if (!countLeftCalls(E))
    return {{false, E}};
  if (E->is(Kind::Call))
    return splitCall(E);
  if (E->is(Kind::Choice))
    return splitChoice(E);
  if (E->is(Kind::Sequence))
    return splitSequence(E);
  // A scope can be split if it sets its slot first, as a round then sees
  // nothing that the earlier ones put there.
  if ((E->is(Kind::Node) && !(E->Index & TreeEntry::Leaf)) ||
      (E->is(Kind::Scope) && !E->sources().empty()) || E->has(NamesStart))
    return splitWrapper(E);
  return {};
}

ExprRef LoopMaker::run() {
  ExprRef Body = B.M.Rules[Path[0]].Body;
  Arms All = split(Body);
  if (!Substitutes && (All.size() != 2 || !All[0].IsTail))
    return nullptr;
  ExprList Tails, Ways;
  for (auto [IsTail, Part] : All) {
    // Growing stops at a tail that matches and gets no further.
    if (IsTail && Table[Part].Nullable)
      return nullptr;
    B.at(Body->Range);
    if (IsTail)
      Tails.push_back(Part);
    else
      Ways.push_back(B.sequence(
          {Part, Tails.empty()
                     ? B.empty()
                     : B.repeat(B.choice(Tails, Flags), 0, Unbounded, Flags)}));
  }
  if (Ways.empty())
    return nullptr;
  ExprRef Loop = B.choice(Ways, Flags);
  return Table[Loop].Does & effect::Wraps ? B.group(Loop) : Loop;
}

ExprRef
transforms::makeDirectLoop(Module &M, FactTable &Table, RuleId Id,
                           const std::function<bool(RuleId)> &IsInCycle) {
  return LoopMaker(M, Table, Id, IsInCycle, /*Substitutes=*/false).run();
}

/// \p E with each call going to its rule in \p Loops. A call in \p Cycle stays
/// if it can be made where \p E starts, as it may then have to find a seed.
static ExprRef redirect(Builder &B, FactTable &Table, ExprRef E,
                        const std::vector<RuleId> &Loops, std::uint32_t Cycle) {
  if (!E->HasCalls)
    return E;
  if (E->is(Kind::Call))
    return Loops[E->Index] == E->Index ||
                   (Cycle && B.M.Rules[E->Index].Cycle == Cycle)
               ? E
               : B.at(E->Range).call(Loops[E->Index]);
  return B.mapOps(E, [&](ExprRef Op) {
    ExprRef Redirected = redirect(B, Table, Op, Loops, Cycle);
    if (Cycle && E->is(Kind::Sequence) && !Table[Op].Nullable)
      Cycle = 0;
    return Redirected;
  });
}

void transforms::substituteLeftRecursion(Module &M, FactTable &Table) {
  // An observer or a diagnosing run sees each round of growing, so such rules
  // keep their seeds. So do all rules if a Flow makes calls, since those may be
  // left calls that forEachLeftCall() does not report.
  constexpr Effects Shows = effect::Observable | effect::Probes;
  bool HasFlow = false;
  for (const Rule &R : M.Rules)
    forEach(R.Body,
            [&](ExprRef E) { HasFlow |= E->is(Kind::Flow) && E->HasCalls; });
  if (HasFlow)
    return;

  const RuleId Count = M.Rules.size();
  std::vector<RuleId> Loops(Count);
  std::vector<Rule> Added;
  for (RuleId Id = 0; Id < Count; ++Id) {
    const Rule &R = M.Rules[Id];
    std::function IsInCycle = [&](RuleId Other) {
      return M.Rules[Other].Cycle == R.Cycle;
    };
    ExprRef Loop = R.Cycle && !R.Catches && !(Table.ofRule(Id).Does & Shows)
                       ? LoopMaker(M, Table, Id, IsInCycle, true).run()
                       : nullptr;
    Loops[Id] = Loop ? Count + Added.size() : Id;
    if (Loop)
      Added.push_back({.Name = R.Name, .Body = Loop, .Range = R.Range});
  }
  M.Rules.insert(M.Rules.end(), Added.begin(), Added.end());
  Builder B(M);
  for (Rule &R : M.Rules)
    R.Body = redirect(B, Table, R.Body, Loops, R.Cycle);
}
