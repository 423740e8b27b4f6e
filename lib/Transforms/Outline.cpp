//===- Outline.cpp - Rules of a size that compiles quickly ----------------===//
//
// LLVM's time grows faster than the size of a function. Parts of a large rule
// therefore become rules of their own.
//
//===----------------------------------------------------------------------===//

#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

constexpr std::uint32_t MinMoved = 8;

static ExprRef moveOut(Builder &B, ExprRef E, RuleId Owner) {
  if (E->Size < MinMoved)
    return E;
  const Rule &R = B.M.Rules[Owner];
  return B.call(B.M.addRule({.Name = R.Name, .Body = E, .Range = R.Range}));
}

static ExprRef shrink(Builder &B, ExprRef E, RuleId Owner) {
  const std::uint32_t MaxSize = std::max(B.M.Sizes.MaxFunction, 2 * MinMoved);
  if (E->Size <= MaxSize)
    return E;
  E = B.mapOps(E, [&](ExprRef Op) { return shrink(B, Op, Owner); });
  if (E->Size <= MaxSize)
    return E;
  if (!E->is(Kind::Sequence) && (!E->is(Kind::Choice) || E->has(CutScope)))
    return B.mapOps(E, [&](ExprRef Op) { return moveOut(B, Op, Owner); });

  ExprList Parts, Part;
  std::uint32_t Size = 0;
  for (const ExprRef &Op : E->Ops) {
    Part.push_back(Op);
    Size += Op->Size;
    if (Size < MaxSize / 2 && &Op != &E->Ops.back())
      continue;
    Parts.push_back(moveOut(B, B.withOps(E, std::exchange(Part, {})), Owner));
    Size = 0;
  }
  return shrink(B, B.withOps(E, std::move(Parts)), Owner);
}

void transforms::outline(Module &M) {
  Builder B(M);
  for (RuleId Id = 0, Count = M.Rules.size(); Id < Count; ++Id) {
    // Left recursion must stay in the rule that has the seed.
    ExprRef Body =
        M.Rules[Id].Cycle ? M.Rules[Id].Body : shrink(B, M.Rules[Id].Body, Id);
    M.Rules[Id].Body = Body;
  }
}
