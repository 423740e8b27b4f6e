//===- TreeShape.cpp - The fields that each node can have -----------------===//
//
// Counts the children that an expression can give to the node around it, for
// each field. A sequence adds the counts, a choice takes the largest, and a
// label claims the children that have no field yet. Rules that make no node
// pass their counts on to their callers:
//
//   _List = ID (',' ID)*          no field: many
//   Call  = f:ID '(' a:_List ')'  no field: one, as Call is a node
//                                 and inside it, f: one, a: many
//
//===----------------------------------------------------------------------===//

#include "Analysis/TreeShape.h"
#include "IR/Graph.h"
#include "Runtime/TreeBuilder.h"

#include <algorithm>
#include <utility>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
using Counts = std::vector<FieldCount>;

class ChildCounter {
public:
  explicit ChildCounter(const Module &M);
  Counts count(ExprRef E) const;

private:
  Counts countLabelled(ExprRef E) const;
  std::vector<Counts> OfRule;
};
} // namespace

static FieldCount::Amount sumOf(FieldCount::Amount A, FieldCount::Amount B) {
  return A && B ? FieldCount::Many : std::max(A, B);
}

static FieldCount::Amount largerOf(FieldCount::Amount A, FieldCount::Amount B) {
  return std::max(A, B);
}

static void combine(Counts &All, const Counts &More, decltype(sumOf) How) {
  for (FieldCount Next : More) {
    auto Known = std::ranges::find(All, Next.Field, &FieldCount::Field);
    if (Known == All.end())
      All.push_back(Next);
    else
      Known->AtMost = How(Known->AtMost, Next.AtMost);
  }
}

ChildCounter::ChildCounter(const Module &M) : OfRule(M.Rules.size()) {
  solve(M, [&](RuleId Id, ExprRef Body) {
    Counts Grown = OfRule[Id];
    combine(Grown, count(Body), largerOf);
    return std::exchange(OfRule[Id], Grown) != Grown;
  });
}

Counts ChildCounter::countLabelled(ExprRef E) const {
  std::uint32_t Own =
      (E->Index & TreeEntry::FieldMask) >> TreeEntry::FieldShift;
  Counts Inner = count(E->operand());
  // What can make no node becomes one leaf.
  Counts All{{Own, Inner.empty() ? FieldCount::One : FieldCount::None}};
  for (FieldCount &Each : Inner)
    Each.Field = Each.Field ? Each.Field : Own;
  combine(All, Inner, sumOf);
  return All;
}

Counts ChildCounter::count(ExprRef E) const {
  if (E->is(Kind::Call))
    return OfRule[E->Index];
  if (E->is(Kind::Node))
    return E->isField() ? countLabelled(E) : Counts{{0, FieldCount::One}};
  Counts All;
  if (E->isLookahead() || E->is(Kind::Hide) || E->is(Kind::Skip))
    return All;
  for (ExprRef Op : E->Ops)
    combine(All, count(Op), E->is(Kind::Choice) ? largerOf : sumOf);
  if ((E->is(Kind::Repeat) && E->Max > 1) || E->is(Kind::Flow))
    for (FieldCount &Each : All)
      Each.AtMost = sumOf(Each.AtMost, Each.AtMost);
  return All;
}

TreeShape::TreeShape(const Module &M) {
  for (const Rule &R : M.Rules)
    HasComments |= R.Body->HasComments;
  if (M.FieldNames.size() == 1)
    return;
  Fields.resize(M.nodeNames().size());
  ChildCounter Counter(M);
  for (const Rule &R : M.Rules)
    forEach(R.Body, [&](ExprRef E) {
      if (E->is(Kind::Node) && !(E->Index & (TreeEntry::Leaf | tag::Siblings)))
        combine(Fields[E->Index & TreeEntry::NameMask],
                Counter.count(E->operand()), largerOf);
    });
  for (Counts &OfNode : Fields)
    std::erase_if(OfNode, [](FieldCount Each) { return !Each.Field; });
}
