//===- Parts.cpp - Where the engines can take turns -----------------------===//

#include "Analysis/Parts.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

PartList::PartList(const Module &M)
    : MinSize(M.Sizes.MinPart), Places(M.numExprs()) {
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    All.push_back({Part::Rule, M.Rules[Id].Body, 0, Id, NoPart});
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    find(M.Rules[Id].Body, Id, Id);
}

/// An expression that is shared has the same parts in all of its places.
void PartList::find(ExprRef E, RuleId Owner, PartId Parent) {
  if (E->isRun() || Places[E->Id])
    return;
  const std::uint32_t Count = E->Ops.size();
  const bool HasAttempts = E->is(Kind::Choice) || E->is(Kind::Repeat);
  if (HasAttempts || E->is(Kind::Flow)) {
    Places[E->Id] = Ids.size();
    Ids.resize(Ids.size() + Count + 1, NoPart);
  }
  auto Add = [&](Part::KindType Kind, std::uint32_t Index) {
    All.push_back({Kind, E, Index, Owner, Parent});
    return Ids[Places[E->Id] + Index] = All.size() - 1;
  };
  if (E->isLoop() || E->is(Kind::Flow))
    Add(Part::Loop, Count);
  bool HasLocals = false;
  for (std::uint32_t I = 0; I < Count; ++I) {
    ExprRef Op = E->Ops[I];
    // What may read a local stays with the engine that has set it.
    if (HasLocals && Op->mayReadOuterLocals())
      continue;
    HasLocals |= E->is(Kind::Sequence) && Op->setsLocal();
    find(Op, Owner,
         HasAttempts && Op->Size >= MinSize ? Add(Part::Attempt, I) : Parent);
  }
}
