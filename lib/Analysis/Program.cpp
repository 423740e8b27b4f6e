//===- Program.cpp - A module that is ready to run ------------------------===//

#include "Analysis/Program.h"
#include "IR/Graph.h"
#include "Runtime/TreeBuilder.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

Program::Program(Module Lowered)
    : M(std::move(Lowered)), Table(M), Polls(M.Rules.size()),
      LastCalls(M.Rules.size()) {
  Effects Anywhere = 0, Replayed = 0;
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    const Rule &R = M.Rules[Id];
    scan(R.Body, 1);
    Size += R.Body->Size;
    Anywhere |= Table.ofRule(Id).Does;
    if (hasTable(Id) || R.Cycle)
      Replayed |= Table.ofRule(Id).Does;
    if (R.Memo)
      LastCalls[Id] = Runtime.NumLastCalls++;
  }
  choosePolls();
  Runtime.SlotNames = M.SlotNames;
  Runtime.NumProbes = M.Probes.size();
  for (const Expectation &Probe : M.Probes)
    Runtime.IsInToken.push_back(!Probe.Token.empty());
  Runtime.Sizes = M.Sizes;
  Runtime.Words = M.Words.get();

  ReplaysOutput = Replayed & effect::Output;
  Runtime.DefersTabs = Anywhere & effect::Tabs && ReplaysOutput;
}

/// To poll is to count the depth and burn fuel. A rule polls if it is
/// recursive, or if the runtime calls it. Of the others, enough do that no more
/// than two calls nest without it, which leaves out most tokens and what is
/// skipped.
void Program::choosePolls() {
  Graph Calls = callGraph(M);
  Components Cycles(Calls);
  for (ArrayRef<RuleId> Members : Cycles.Members)
    for (RuleId Id : Members)
      Polls[Id] =
          Cycles.IsCyclic[Id] ||
          ((Id == M.Entry || M.Rules[Id].Catches) && !Calls[Id].empty()) ||
          std::ranges::any_of(Calls[Id], [&](RuleId Callee) {
            return !Polls[Callee] && !Calls[Callee].empty();
          });
}

std::size_t Program::frameSizeFor(std::size_t Nesting) {
  // More than either engine takes for one level, also under a sanitizer. There
  // must be room for two frames between polls.
  constexpr std::size_t BytesPerLevel = 1024;
  return 2 * (Nesting + 4) * BytesPerLevel;
}

void Program::declare(const Facts &Bound) {
  Table.addRule(Bound);
  Polls.push_back(false);
  LastCalls.push_back(0);
}

void Program::define(RuleId Id) {
  ExprRef Body = M.Rules[Id].Body;
  // This works out the facts of all that is in it.
  Table[Body];
  scan(Body, 1);
  Size += Body->Size;
  // Any rule that calls another may turn out to be recursive.
  Polls[Id] = Body->HasCalls;
}

/// What a mark must hold to undo \p Done.
Effects Program::toSave(Effects Done) const {
  Done &= effect::Undoable & ~effect::Splices;
  return ReplaysOutput && Done & effect::Output ? Done | effect::Splices : Done;
}

/// Whether \p E itself may need stacks, slots or symbols.
static bool usesStore(ExprRef E) {
  auto IsStored = [](const Operand &O) {
    return O.Kind == Operand::Slot || O.Kind == Operand::Stack ||
           O.Kind == Operand::Peek;
  };
  return E->is(Kind::Scope) || std::ranges::any_of(E->sources(), IsStored) ||
         std::ranges::any_of(E->targets(), IsStored) ||
         (E->op() && (!E->op()->Is.IsInternal ||
                      E->op()->Is.Does & (effect::Store | effect::Stateful)));
}

/// Gathers what the runtime must provide for \p E, which is \p Nesting deep in
/// its rule.
void Program::scan(ExprRef E, std::size_t Nesting) {
  Runtime.FrameSize = std::max(Runtime.FrameSize, frameSizeFor(Nesting));
  if (E->is(Kind::Wrap) || E->has(Collapses) ||
      (E->is(Kind::Node) && E->Index & tag::Irregular) ||
      (E->op() && E->op()->Is.Does & effect::Nodes))
    Runtime.IsPostorder = true;
  Runtime.HasLeafRuns |= E->isLeafRun();
  if (E->is(Kind::Word))
    WordTests.insert(E->Index);
  Runtime.UsesStore = Runtime.UsesStore || usesStore(E);
  if (E->op() && Operations
                     .try_emplace({E->op().get(), E->sources().size()},
                                  Runtime.Operations.size())
                     .second) {
    Runtime.Operations.push_back({E->op().get(), E->sources().size()});
    Runtime.MaxArgs = std::max(Runtime.MaxArgs, E->sources().size());
  }
  for (ExprRef Op : E->Ops)
    scan(Op, Nesting + 1);
}

bool Program::burnsFuel(ExprRef Repeat) const {
  // If each round calls a rule that polls, that burns the fuel.
  for (ExprRef E : elementsOf(Repeat->Ops[0]))
    if (E->is(Kind::Call) && !E->Flags && M.Rules[E->Index].isPlain() &&
        Polls[E->Index])
      return false;
  // A loop of plain tests takes no longer than a scan of the input, and needs
  // none.
  bool MayBeLong = false;
  forEach(Repeat->operand(), [&](ExprRef E) {
    MayBeLong |= E->is(Kind::Repeat) || E->is(Kind::Call) || E->op();
  });
  return MayBeLong;
}

bool Program::hasAttempts(ExprRef E) {
  return E->is(Kind::Choice) || E->is(Kind::Repeat) || E->isLookahead() ||
         E->is(Kind::Flow);
}

std::vector<Attempt> Program::attempts(ExprRef E) const {
  std::vector<Attempt> All(E->Ops.size());
  // The next bytes at which something goes on after a failure: a later
  // alternative, or what follows a loop. At other bytes the failure passes to
  // an enclosing attempt, whose own mark undoes it.
  ByteSet Later;
  // That does not hold where effects persist, as the enclosing attempt may go
  // on without undoing anything.
  if (!(E->is(Kind::Choice) || (E->is(Kind::Repeat) && E->has(Commits))) ||
      ((*this)[E].Persists && !E->has(KeepsEffects)))
    Later.set();
  for (std::size_t I = All.size(); I--;) {
    const Facts &F = (*this)[E->Ops[I]];
    ByteSet Guard = E->guards().empty() ? anything() : E->guards()[I];
    Attempt &A = All[I];
    A.Marked = elementsOf(E->Ops[I]);
    if (E->isLookahead()) {
      A.Saves = toSave(F.Does);
      break;
    }

    if (F.CanFail && (Guard & Later).any())
      A.Saves = toSave(F.Dirty);
    if (E->has(KeepsEffects) || E->is(Kind::Flow))
      A.Saves &= effect::Nodes | effect::Skipped;
    if (!E->is(Kind::Flow) && !A.Marked.empty() && A.Marked[0]->is(Kind::Word))
      A.Gate = A.Marked[0];
    if (A.Gate && A.Gate->isPeek()) {
      A.Peek = A.Gate;
      A.Marked = A.Marked.subspan(1);
    }
    std::size_t Count = A.Marked.size();
    while (Count && !(*this)[A.Marked[Count - 1]].CanFail)
      --Count;
    A.Rest = A.Marked.subspan(Count);
    A.Marked = A.Marked.first(Count);

    // An operation that only raises an error looks at nothing that was saved.
    ExprRef Op = E->Ops[I];
    if (!Op->op() || Op->op()->Is.CanSucceed || !Op->sources().empty())
      Later |= Guard;
  }
  return All;
}
