//===- NodeCounts.cpp - What gives exactly one node -----------------------===//

#include "Analysis/NodeCounts.h"
#include "IR/Graph.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

// Each rule is assumed to give one node until its body shows otherwise. That is
// sound by induction on the depth of a match, which is finite.
NodeCounter::NodeCounter(const Module &M, FactTable &Table)
    : Table(Table), GivesOne(M.Rules.size(), true) {
  solve(M, [&](RuleId Id, ExprRef Body) {
    bool Falls = GivesOne[Id] &&
                 (Table.ofRule(Id).Does & effect::Wraps || !givesOne(Body));
    if (Falls)
      GivesOne[Id] = false;
    return Falls;
  });
}

/// How many nodes the innermost group holds after \p E.
NodeCounter::Count NodeCounter::after(ExprRef E, Count Before) {
  if (!Table[E].MakesNodes)
    return Before;
  auto Plus = [&](bool IsOne) {
    return IsOne && Before == Zero ? One : Unknown;
  };
  switch (E->K) {
  case Kind::Node:
    return Plus(!(E->Index & (tag::Irregular | TreeEntry::FieldMask)));
  case Kind::Wrap:
    return E->isField() ? Unknown : One;
  case Kind::Call:
    return Plus(GivesOne[E->Index]);
  case Kind::Group:
    return Plus(givesOne(E->operand()));
  case Kind::Sequence:
    for (ExprRef Op : E->Ops)
      Before = after(Op, Before);
    return Before;
  case Kind::Choice: {
    Count First = after(E->Ops[0], Before);
    for (ExprRef Op : std::span(E->Ops).subspan(1))
      if (First != Unknown && after(Op, Before) != First)
        return Unknown;
    return First;
  }
  case Kind::Repeat:
    return after(E->operand(), Before) == Before ? Before : Unknown;
  case Kind::Capture:
  case Kind::Scope:
    return after(E->operand(), Before);
  default:
    return Unknown;
  }
}
