//===- FinishLoading.cpp - What every purpose needs -----------------------===//
//
// What a front end has made is checked and rewritten once, when it is loaded.
// All that can reject a grammar is here, so that lowering it later cannot fail.
//
//===----------------------------------------------------------------------===//

#include "Runtime/TreeBuilder.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

/// Rejects a loop that has no reason to stop, as in `('a'?)*`. One whose body
/// matches the empty text only after a test of state may be a counting loop, so
/// that is left to the limit on steps.
static void checkLoops(ExprRef E, const FactTable &Table) {
  if (!E->HasLoops)
    return;
  if (E->isLoop() && Table.known(E->operand()).NullableInAnyState)
    throw LoadError(E->Range, "the body of this loop can match without "
                              "consuming input, so it would never end");
  for (ExprRef Op : E->Ops)
    checkLoops(Op, Table);
}

/// Turns each field whose operand can make no node into a leaf of its name, so
/// that the text of `op:('+' / '-')` is in the tree.
static void makeLeavesOfFields(Module &M, FactTable &Table) {
  Builder B(M);
  rewrite(B, [&](ExprRef E) {
    if (!E->is(Kind::Node) || !E->isField() || Table[E->operand()].MakesNodes)
      return E;
    std::uint32_t Field = E->Index & TreeEntry::FieldMask;
    return B.node(M.FieldNames[Field >> TreeEntry::FieldShift], E->operand(),
                  TreeEntry::Leaf | Field);
  });
}

FactTable transforms::finishLoading(Module &M) {
  FactTable Table(M);
  for (const Rule &R : M.Rules)
    checkLoops(R.Body, Table);
  bool HasFields = M.FieldNames.size() > 1;
  if (HasFields)
    makeLeavesOfFields(M, Table);
  if (resolveLeftRecursion(M, Table) || HasFields)
    return FactTable(M);
  return Table;
}
