//===- Graph.cpp - Cycles among rules -------------------------------------===//

#include "IR/Graph.h"

#include <algorithm>
#include <map>
#include <utility>

using namespace metajit;
using namespace metajit::ir;

void Graph::addEdge(std::uint32_t From, std::uint32_t To) {
  Run &Of = Runs[From];
  if (Of.Size < Of.Capacity) {
    Targets[Of.Begin + Of.Size++] = To;
    return;
  }
  // The edges of a vertex mostly come together, and then its run is the last.
  if (!Of.Size || Of.Begin + Of.Size == Targets.size()) {
    Of = {static_cast<std::uint32_t>(Targets.size()) - Of.Size, Of.Size + 1,
          Of.Size + 1};
    Targets.push_back(To);
    return;
  }
  const std::uint32_t Old = std::exchange(Of.Begin, Targets.size());
  Targets.resize(Targets.size() + (Of.Capacity *= 2));
  std::copy_n(&Targets[Old], Of.Size, &Targets[Of.Begin]);
  Targets[Of.Begin + Of.Size++] = To;
}

static void addCalls(ExprRef E, RuleId Caller, Graph &G) {
  if (E->is(Kind::Call))
    G.addEdge(Caller, E->Index);
  for (ExprRef Op : E->Ops)
    if (Op->HasCalls)
      addCalls(Op, Caller, G);
}

Graph ir::callGraph(const Module &M) {
  Graph G(M.Rules.size());
  for (RuleId Id = 0; Id < G.size(); ++Id)
    addCalls(M.Rules[Id].Body, Id, G);
  return G;
}

std::vector<bool> ir::reachableFrom(const Graph &G, std::uint32_t Root) {
  std::vector<bool> Seen(G.size());
  Seen[Root] = true;
  for (std::vector<std::uint32_t> Work{Root}; !Work.empty();) {
    std::uint32_t From = Work.back();
    Work.pop_back();
    for (std::uint32_t To : G[From])
      if (!Seen[To]) {
        Seen[To] = true;
        Work.push_back(To);
      }
  }
  return Seen;
}

// Tarjan's algorithm, except that a vertex goes on the stack when its visit
// ends. That puts the members of a component in postorder, in which solve()
// converges fastest.
Components::Components(const Graph &G)
    : Of(G.size(), UINT32_MAX), IsCyclic(G.size()) {
  std::vector<std::uint32_t> Low(G.size()), Open;
  Order.reserve(G.size());
  std::uint32_t Count = 0;
  auto Visit = [&](auto &Self, std::uint32_t From) -> void {
    std::uint32_t Number = Low[From] = ++Count;
    std::size_t Base = Open.size();
    for (std::uint32_t To : G[From]) {
      if (!Low[To])
        Self(Self, To);
      if (Of[To] == UINT32_MAX) {
        Low[From] = std::min(Low[From], Low[To]);
        IsCyclic[From] = true;
      }
    }
    Open.push_back(From);
    if (Low[From] != Number)
      return;
    std::span<const std::uint32_t> Found = std::span(Open).subspan(Base);
    for (std::uint32_t Member : Found) {
      Of[Member] = Members.size();
      Order.push_back(Member);
    }
    Members.emplace_back(std::span(Order).last(Found.size()));
    Open.resize(Base);
  };
  for (std::uint32_t Root = 0; Root < G.size(); ++Root)
    if (!Low[Root])
      Visit(Visit, Root);
}

void ir::solve(const Module &M,
               const std::function<bool(RuleId, ExprRef)> &Update) {
  Graph Calls = callGraph(M), Callers(Calls.size());
  std::map<std::uint32_t, ExprList> BodiesOfSeed;
  for (const Rule &R : M.Rules)
    if (R.Cycle)
      BodiesOfSeed[R.Seed].push_back(R.Body);
  auto BodiesOf = [&](RuleId Id) -> std::span<const ExprRef> {
    const Rule &R = M.Rules[Id];
    if (R.Cycle)
      return BodiesOfSeed[R.Seed];
    return {&R.Body, 1};
  };
  for (RuleId Id = 0; Id < Calls.size(); ++Id)
    for (ExprRef Body : BodiesOf(Id))
      if (Body != M.Rules[Id].Body)
        addCalls(Body, Id, Calls);

  Components SCCs(Calls);
  for (RuleId From = 0; From < Calls.size(); ++From)
    for (RuleId To : Calls[From])
      if (SCCs.Of[From] == SCCs.Of[To] &&
          (Callers[To].empty() || Callers[To].back() != From))
        Callers.addEdge(To, From);

  std::vector<bool> IsQueued(Calls.size(), true);
  std::vector<RuleId> Queue;
  for (ArrayRef<RuleId> Members : SCCs.Members) {
    Queue.assign(Members.begin(), Members.end());
    for (std::size_t Next = 0; Next < Queue.size(); ++Next) {
      RuleId Id = Queue[Next];
      IsQueued[Id] = false;
      bool HasChanged = false;
      for (ExprRef Body : BodiesOf(Id))
        HasChanged |= Update(Id, Body);
      if (HasChanged)
        for (RuleId Caller : Callers[Id])
          if (!IsQueued[Caller]) {
            IsQueued[Caller] = true;
            Queue.push_back(Caller);
          }
    }
  }
}
