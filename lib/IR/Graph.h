//===- Graph.h - Cycles among rules -----------------------------*- C++ -*-===//

#ifndef METAJIT_IR_GRAPH_H
#define METAJIT_IR_GRAPH_H

#include "IR/Module.h"

namespace metajit::ir {

/// The successors of each vertex, all in one array.
class Graph {
public:
  explicit Graph(std::size_t NumVertices = 0) : Runs(NumVertices) {}

  std::size_t size() const { return Runs.size(); }
  /// In the order in which they were added. The list lasts until the next edge
  /// is added.
  ArrayRef<std::uint32_t> operator[](std::size_t From) const {
    return {Targets.data() + Runs[From].Begin, Runs[From].Size};
  }
  std::uint32_t addVertex() {
    Runs.emplace_back();
    return Runs.size() - 1;
  }
  void addEdge(std::uint32_t From, std::uint32_t To);

private:
  struct Run {
    std::uint32_t Begin = 0, Size = 0, Capacity = 0;
  };
  std::vector<Run> Runs;
  std::vector<std::uint32_t> Targets;
};

/// An edge for each call, so a callee may be listed many times.
Graph callGraph(const Module &M);
std::vector<bool> reachableFrom(const Graph &G, std::uint32_t Root);

/// The strongly connected components of a graph.
struct Components {
  explicit Components(const Graph &G);
  Components(Components &&) = default;

  /// Each comes after all that it leads to.
  std::vector<ArrayRef<std::uint32_t>> Members;
  /// For each vertex, its index in Members, and whether it leads to itself.
  std::vector<std::uint32_t> Of;
  std::vector<bool> IsCyclic;

private:
  /// What Members points into.
  std::vector<std::uint32_t> Order;
};

/// Finds the fixed point of a bottom-up analysis. It calls \p Update for every
/// rule, callees first, to take in that a call of the rule may match as \p Body
/// does. Update returns whether it has changed what is known of the rule, and
/// if so it is called again for the callers in the same cycle. It must be
/// monotone, or this may not end.
///
/// That body is the rule's own, and also that of each rule with the same
/// Rule::Seed. In `A <- A ',' x / '' { no_whitespace }`, the inner A is a copy
/// that skips nothing, but it stands for a match of the outer one, which does.
void solve(const Module &M,
           const std::function<bool(RuleId Id, ExprRef Body)> &Update);

} // namespace metajit::ir

#endif
