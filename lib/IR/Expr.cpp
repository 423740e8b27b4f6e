//===- Expr.cpp - The expressions of the grammar IR -----------------------===//

#include "IR/Expr.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::ir;

bool ir::areEqual(ExprRef A, ExprRef B) {
  if (A == B)
    return true;
  return A->Size == B->Size && A->op() == B->op() &&
         contentOf(*A) == contentOf(*B) &&
         std::ranges::equal(A->Ops, B->Ops, areEqual);
}

std::span<const ExprRef> ir::elementsOf(const ExprRef &E) {
  return E->is(Kind::Sequence) ? std::span(E->Ops) : std::span(&E, 1);
}
