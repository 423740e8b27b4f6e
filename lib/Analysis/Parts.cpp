//===- Parts.cpp - Where the engines can take turns -----------------------===//

#include "Analysis/Parts.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

static std::uint64_t keyOf(ExprRef E, std::uint32_t Index) {
  return std::uint64_t(E->Id) << 32 | Index;
}

PartList::PartList(const Module &M) : MinSize(M.Sizes.MinPart) {
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    All.push_back({Part::Rule, M.Rules[Id].Body, 0, Id, NoPart});
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    find(M.Rules[Id].Body, Id, Id);
}

PartId PartList::add(const Part &New) {
  auto [At, IsNew] = Ids.try_emplace(keyOf(New.E, New.Index), All.size());
  if (IsNew)
    All.push_back(New);
  return At->second;
}

void PartList::find(ExprRef E, RuleId Owner, PartId Parent) {
  if (E->isRun())
    return;
  if (E->isLoop() || E->is(Kind::Flow))
    add({Part::Loop, E, WholeLoop, Owner, Parent});
  bool HasAttempts = E->is(Kind::Choice) || E->is(Kind::Repeat);
  bool HasLocals = false;
  for (std::uint32_t I = 0; I < E->Ops.size(); ++I) {
    ExprRef Op = E->Ops[I];
    // This may read a local, which each engine keeps in its own way.
    if (HasLocals && !Op->HasCalls)
      continue;
    HasLocals |=
        E->is(Kind::Sequence) &&
        std::ranges::count(Op->Targets, Operand::Local, &Operand::Kind);
    find(Op, Owner,
         HasAttempts && Op->Size >= MinSize
             ? add({Part::Attempt, E, I, Owner, Parent})
             : Parent);
  }
}

PartId PartList::ofAttempt(ExprRef E, std::uint32_t Index) const {
  auto At = Ids.find(keyOf(E, Index));
  return At == Ids.end() ? NoPart : At->second;
}
