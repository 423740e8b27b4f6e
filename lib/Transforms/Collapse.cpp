//===- Collapse.cpp - Nodes that surely give way --------------------------===//
//
// A node that collapses around exactly one node is never made, so it need not
// be tested for either. In a collapsed tree, that removes the node of each rule
// that only chooses among others:
//
//   Literal = node?:Literal(Number / String)   =>   Literal = Number / String
//
//===----------------------------------------------------------------------===//

#include "Analysis/NodeCounts.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

void transforms::dropCollapsed(Module &M, FactTable &Table) {
  if (!(Table.ofRule(M.Entry).Does & effect::Nodes))
    return;
  analysis::NodeCounter Counter(M, Table);
  Builder B(M);
  rewrite(B, [&](ExprRef E) {
    return E->is(Kind::Node) && E->has(Collapses) &&
                   Counter.givesOne(E->operand())
               ? E->operand()
               : E;
  });
}
