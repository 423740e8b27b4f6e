//===- Graph.h - Cycles among rules -----------------------------*- C++ -*-===//

#ifndef METAJIT_IR_GRAPH_H
#define METAJIT_IR_GRAPH_H

#include "IR/Module.h"

namespace metajit::ir {

/// The successors of each vertex.
using Graph = std::vector<std::vector<std::uint32_t>>;

/// An edge for each call, so a callee may be listed many times.
Graph callGraph(const Module &M);
std::vector<bool> reachableFrom(const Graph &G, std::uint32_t Root);

/// The strongly connected components of a graph.
struct Components {
  explicit Components(const Graph &G);

  /// Each comes after all that it leads to.
  std::vector<std::vector<std::uint32_t>> Members;
  /// For each vertex, its index in Members, and whether it leads to itself.
  std::vector<std::uint32_t> Of;
  std::vector<bool> IsCyclic;
};

/// Finds the fixed point of a bottom-up analysis. It calls \p Update for every
/// rule, callees first. Update returns whether it has changed what is known of
/// the rule, and if so it is called again for the callers in the same cycle. It
/// must be monotone, or this may not end.
void solve(const Module &M, const std::function<bool(RuleId)> &Update);

} // namespace metajit::ir

#endif
