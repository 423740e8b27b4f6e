//===- NodeCounts.h - What gives exactly one node ---------------*- C++ -*-===//
//
// A node that collapses gives way to its child if it has just one. Where that
// is sure, as for `Number / String` if each of those makes one node, the test
// and the node can be dropped. This counts the nodes of an expression as zero,
// one or unknown, and where it cannot tell, it says no.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_NODECOUNTS_H
#define METAJIT_ANALYSIS_NODECOUNTS_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

class NodeCounter {
public:
  NodeCounter(const ir::Module &M, FactTable &Table);
  /// Whether each match of \p E gives one node, and that with no field.
  bool givesOne(ir::ExprRef E) { return after(E, Zero) == One; }

private:
  enum Count : std::uint8_t { Zero, One, Unknown };
  Count after(ir::ExprRef E, Count Before);

  FactTable &Table;
  std::vector<bool> GivesOne;
};

} // namespace metajit::analysis

#endif
