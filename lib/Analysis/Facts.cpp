//===- Facts.cpp - FIRST sets, nullability and effects --------------------===//
//
// The facts of an expression follow from those of its operands, and those of a
// call are its rule's. Recursive rules start out as matching nothing and doing
// nothing, and are widened until they no longer change.
//
// A large grammar has hundreds of rules in one cycle, and each is visited
// several times. So every entry has a time stamp, and a visit works out again
// only the expressions above a call whose rule has changed.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Facts.h"
#include "IR/Graph.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

/// The bit of Facts::Assigns for stacks, symbols and the slots beyond 62.
constexpr std::uint64_t OtherState = std::uint64_t(1) << 63;

static std::uint64_t bitOfSlot(std::uint32_t Slot) {
  return std::uint64_t(1) << std::min(Slot, 63U);
}

static Facts ofEmpty() {
  return {.EmptyAt = anything(),
          .Nullable = true,
          .NullableInAnyState = true,
          .AlwaysNullable = true};
}

/// Lets \p F do whatever \p Other may, apart from failing.
static void widen(Facts &F, const Facts &Other) {
  F.Consume |= Other.Consume;
  F.EmptyAt |= Other.EmptyAt;
  F.Does |= Other.Does;
  F.Dirty |= Other.Dirty;
  F.Stranded |= Other.Stranded;
  F.Assigns |= Other.Assigns;
  F.Persists |= Other.Persists;
  F.MakesNodes |= Other.MakesNodes;
  F.TestsState |= Other.TestsState;
  F.Nullable |= Other.Nullable;
  F.NullableInAnyState |= Other.NullableInAnyState;
  F.AlwaysNullable |= Other.AlwaysNullable;
  F.NullableWithAction |= Other.NullableWithAction;
}

/// The facts of a call of \p R, from those of its body.
static Facts ofCall(const Rule &R, Facts F) {
  if (R.Catches) {
    F.Assigns |= F.Stranded & effect::Store ? OtherState : 0;
    F.Dirty = F.Does |= std::exchange(F.Stranded, 0);
  }
  // A caught error is a failure, and so is a left-recursive call with no seed
  // yet.
  F.CanFail |= R.Catches || R.Cycle;
  return F;
}

FactTable::FactTable(const Module &M) : M(M), Places(M.numExprs()) {
  Rules.reserve(M.Rules.size());
  while (Rules.size() < M.Rules.size())
    addRule({.CanFail = true});
  // CanFail only falls and the rest only rise, so this ends.
  solve(M, [&](RuleId Id, ExprRef Body) {
    const Rule &R = M.Rules[Id];
    Facts F = ofCall(R, refresh(Body).Found);
    // A copy that makes no nodes is given a seed without them.
    if (Body != R.Body && !(refresh(R.Body).Found.Does & effect::Nodes))
      F.dropNodes();
    Facts &Known = Rules[Id]->Found;
    widen(F, Known);
    F.CanFail &= Known.CanFail;
    if ((F = withPersistence(F)) == Known)
      return false;
    Known = F;
    Rules[Id]->ChangedAt = ++Now;
    return true;
  });
}

/// Works out again only what depends on a rule that has changed since.
const FactTable::Entry &FactTable::refresh(ExprRef E) {
  Entry *Known = Places[E->Id];
  if (!E->HasCalls || E->is(Kind::Call))
    return Known ? *Known : add(E);
  if (E->is(Kind::Label)) {
    for (ExprRef Op : E->Ops)
      refresh(Op);
    return Known ? *Known : add(E);
  }
  if (Known && Known->CheckedAt == Now)
    return *Known;
  std::uint32_t Latest = 0;
  for (ExprRef Op : E->Ops)
    Latest = std::max(Latest, refresh(Op).ChangedAt);
  if (!Known)
    return add(E);
  if (Latest > std::exchange(Known->CheckedAt, Now))
    if (Facts F = compute(E); F != Known->Found)
      *Known = {F, Now, Now};
  return *Known;
}

FactTable::Entry &FactTable::add(ExprRef E) {
  if (E->Id >= Places.size())
    Places.resize(M.numExprs());
  Entry *Found = nullptr;
  if (E->is(Kind::Call)) {
    Found = Rules[E->Index];
  } else if (E->is(Kind::Label)) {
    for (ExprRef Op : E->Ops)
      (*this)[Op];
    Found = Places[E->operand()->Id];
  } else if (E->is(Kind::Literal)) {
    Entry *&Alike =
        Literals[E->has(IgnoreCase)][static_cast<unsigned char>(E->Text[0])];
    Found = Alike = Alike ? Alike : &Memory.keep<Entry>({compute(E)});
  } else {
    Found = new (Memory.allocate<Entry>()) Entry{compute(E), Now, Now};
  }
  return *(Places[E->Id] = Found);
}

Facts FactTable::ofSequence(ExprRef E) {
  Facts F = ofEmpty();
  bool IsOpen = true;
  for (ExprRef Op : E->Ops) {
    const Facts &Next = (*this)[Op];
    if (IsOpen) {
      F.Consume |= F.EmptyAt & Next.Consume;
      F.EmptyAt &= Next.EmptyAt;
      IsOpen = F.EmptyAt.any();
    }
    if (Next.CanFail)
      F.Dirty |= F.Does | Next.Dirty;
    F.Does |= Next.Does;
    F.Stranded |= Next.Stranded;
    F.Assigns |= Next.Assigns;
    F.MakesNodes |= Next.MakesNodes;
    F.CanFail |= Next.CanFail;
    F.TestsState |= Next.TestsState;
    F.Nullable &= Next.Nullable;
    F.NullableInAnyState &= Next.NullableInAnyState;
    F.AlwaysNullable &= Next.AlwaysNullable;
    F.NullableWithAction |= Next.NullableWithAction;
  }
  F.NullableWithAction &= F.Nullable;
  return F;
}

Facts FactTable::ofChoice(ExprRef E) {
  Facts F;
  ByteSet Sure;
  for (std::size_t I = 0; I < E->Ops.size(); ++I) {
    const Facts &Next = (*this)[E->Ops[I]];
    widen(F, Next);
    if (!Next.CanFail)
      Sure |= E->guards().empty() ? anything() : E->guards()[I];
  }
  // The choice cannot fail if at every byte it has an alternative that cannot.
  F.CanFail = !Sure.all() || E->has(CutScope);
  if (E->has(CutScope))
    F.Does &= ~effect::Cuts;
  return F;
}

Facts FactTable::ofRepeat(ExprRef E) {
  Facts F = (*this)[E->operand()];
  F.CanFail &= E->Min || E->has(Commits);
  // Such a loop may fail after whole rounds have matched.
  if (E->Min > 1 || E->has(Commits))
    F.Dirty = F.Does;
  if (!E->Min)
    widen(F, ofEmpty());
  return F;
}

Facts FactTable::ofLookahead(ExprRef E) {
  const Facts &Inner = (*this)[E->operand()];
  Facts F{.Does =
              Inner.Does & (Irreversible | effect::Stateful | effect::Locals),
          .CanFail = true,
          .TestsState = Inner.TestsState,
          .Nullable = true,
          .NullableInAnyState = !Inner.TestsState};
  if (Inner.Does & effect::Halts)
    F.Stranded = Inner.Stranded | (Inner.Does & effect::Undoable);
  // It consumes nothing, but it must be run wherever it may leave a trace.
  if (Inner.Does & Irreversible)
    F.Consume = Inner.Consume;
  // The FIRST set of the operand may be too large, so its complement would be
  // too small. Only for a single byte is it exact.
  if (E->is(Kind::And))
    F.EmptyAt = Inner.first();
  else
    F.EmptyAt = E->operand()->is(Kind::Byte) ? ~Inner.Consume : anything();
  return F;
}

Facts FactTable::ofFlow(ExprRef E) {
  Facts F{.Consume = anything(), .EmptyAt = anything(), .CanFail = true};
  for (ExprRef Op : E->Ops) {
    F.Does |= (*this)[Op].Does;
    F.Stranded |= (*this)[Op].Stranded;
    F.Assigns |= (*this)[Op].Assigns;
    F.MakesNodes |= (*this)[Op].MakesNodes;
    F.TestsState |= (*this)[Op].TestsState;
  }
  F.Dirty = F.Does;

  // The paths on which no state consumes input. Accept is the last vertex.
  Graph EmptyPaths(E->Ops.size() + 1);
  for (std::size_t I = 0; I < E->Ops.size(); ++I) {
    auto Add = [&](std::uint32_t To) {
      if (To != FlowEdges::Reject)
        EmptyPaths.addEdge(I, std::min<std::size_t>(To, E->Ops.size()));
    };
    Add(E->edges()[I].Else);
    if ((*this)[E->Ops[I]].Nullable)
      std::ranges::for_each(E->edges()[I].Next, Add);
  }
  F.Nullable = reachableFrom(EmptyPaths, 0).back();
  return F;
}

static void addTargets(Facts &F, const std::vector<Operand> &Targets) {
  for (const Operand &O : Targets) {
    F.Does |= O.Kind == Operand::Output     ? effect::Output
              : O.Kind == Operand::Selector ? effect::Stateful
              : O.Kind == Operand::Local    ? effect::Locals
                                            : effect::Store;
    F.Assigns |= O.Kind == Operand::Slot    ? bitOfSlot(O.Index)
                 : O.Kind == Operand::Stack ? OtherState
                                            : 0;
  }
}

/// A scope that restores the only slot that its operand assigns has no effect
/// on the store.
Facts FactTable::ofScope(ExprRef E) {
  Facts F = (*this)[E->operand()];
  std::uint64_t Own = bitOfSlot(E->Index) & ~OtherState;
  // An error that is raised leaves the scope by a jump, and then only the trail
  // can restore the slot.
  if (!Own || F.Does & effect::Halts)
    F.Assigns |= OtherState;
  F.Assigns &= ~Own;
  F.Does = F.Assigns ? F.Does | effect::Store : F.Does & ~effect::Store;
  F.Dirty = F.Assigns ? F.Dirty | effect::Store : F.Dirty & ~effect::Store;
  return F;
}

Facts FactTable::ofAction(ExprRef E) const {
  static const Traits &Move = *new Traits;
  const Traits &Is = E->op() ? E->op()->Is : Move;
  Facts F{.Consume = Is.Consumes, .Does = Is.Does, .CanFail = Is.CanFail};
  for (const Operand &O : E->sources())
    if (O.Kind == Operand::Stack || O.Kind == Operand::Peek)
      F.Does |= effect::Halts | (O.Kind == Operand::Stack ? effect::Store : 0U);
  F.Dirty = F.Does;
  F.Assigns = F.Does & effect::Store ? OtherState : 0;
  F.MakesNodes = F.Does & effect::Nodes;
  addTargets(F, E->targets());
  // A guard must not skip an action that would outlive a failure after it.
  if (F.Does & Irreversible || M.KeepsFailedEffects)
    F.Consume = anything();
  if (Is.Nullable && Is.CanSucceed) {
    F.EmptyAt = anything();
    F.Nullable = true;
    F.TestsState = Is.CanFail;
    F.AlwaysNullable = !Is.CanFail;
    F.NullableInAnyState = F.AlwaysNullable && !Is.EndsEmptyLoop;
    F.NullableWithAction = F.Does & (effect::Output | effect::Store) &&
                           !Is.CanFail && !Is.IsInternal;
  }
  return F;
}

Facts FactTable::ofKind(ExprRef E) {
  if (E->is(Kind::Sequence))
    return ofSequence(E);
  Facts F = E->Ops.empty() ? Facts{.CanFail = true} : (*this)[E->operand()];
  switch (E->K) {
  case Kind::Literal:
    F.Consume.set(static_cast<unsigned char>(E->Text[0]));
    if (E->has(IgnoreCase))
      F.Consume.set(static_cast<unsigned char>(toUpper(E->Text[0])));
    return F;
  case Kind::Byte:
    F.Consume = E->bytes();
    return F;
  case Kind::Char:
    F.Consume = M.Bytes ? E->chars().asBytes() : E->chars().leadBytes();
    return F;
  case Kind::Word:
    (E->has(Peeks) ? F.EmptyAt : F.Consume) = E->bytes();
    F.Nullable = F.NullableInAnyState = E->has(Peeks);
    return F;
  case Kind::Choice:
    return ofChoice(E);
  case Kind::Repeat:
    return ofRepeat(E);
  case Kind::And:
  case Kind::Not:
    return ofLookahead(E);
  case Kind::Flow:
    return ofFlow(E);
  case Kind::Action:
    return ofAction(E);
  case Kind::Capture:
    addTargets(F, E->targets());
    if (M.KeepsFailedEffects)
      F.Consume |= F.EmptyAt;
    return F;
  case Kind::Skip:
    F.Does |= effect::Skipped;
    return F;
  case Kind::Scope:
    return ofScope(E);
  case Kind::Node:
    // In preorder, a node with children takes its place before them.
    F.Dirty |= F.Does & effect::Nodes;
    F.Does |= effect::Nodes;
    F.MakesNodes |= !(E->Index & tag::Comment);
    return F;
  case Kind::Group:
    F.Does &= ~effect::Wraps;
    return F;
  case Kind::Hide:
    F.Does &= ~(effect::Nodes | effect::Wraps);
    F.MakesNodes = false;
    return F;
  case Kind::Sequence:
  case Kind::Call:
  case Kind::Label:
    // These never get here.
    return F;
  case Kind::Cut:
  case Kind::Wrap:
  case Kind::Probe:
    F = ofEmpty();
    F.Does = E->is(Kind::Cut)    ? effect::Cuts
             : E->is(Kind::Wrap) ? effect::Nodes | effect::Wraps
                                 : effect::Probes;
    F.MakesNodes = E->is(Kind::Wrap);
    if (E->is(Kind::Cut) || E->has(Pinned))
      F.Consume = anything();
    return F;
  }
  return F;
}

Facts FactTable::withPersistence(Facts F) const {
  F.Persists =
      M.KeepsFailedEffects && F.Does & (effect::Output | effect::Store);
  return F;
}
