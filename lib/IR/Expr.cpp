//===- Expr.cpp - The expressions of the grammar IR -----------------------===//

#include "IR/Expr.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::ir;

bool ir::areEqual(ExprRef A, ExprRef B) {
  if (A == B)
    return true;
  auto Fields = [](ExprRef E) {
    return std::tie(E->K, E->Size, E->Flags, E->Index, E->Min, E->Max, E->Text,
                    E->Bytes, E->Chars, E->Op, E->Sources, E->Targets, E->Edges,
                    E->Guards);
  };
  return Fields(A) == Fields(B) && std::ranges::equal(A->Ops, B->Ops, areEqual);
}

std::span<const ExprRef> ir::elementsOf(const ExprRef &E) {
  return E->is(Kind::Sequence) ? std::span(E->Ops) : std::span(&E, 1);
}
