//===- Inline.cpp - Rules in place of their calls -------------------------===//
//
// Inlines a rule that is called once, or is so small that its copies add
// little. Callees come first, and the rule at which a cycle closes stays, so
// each rule is looked at once. Rules that are no longer called are removed.
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

namespace {
class Inliner {
public:
  explicit Inliner(Module &M) : M(M), B(M), Rules(M.Rules.size()) {}
  void run();

private:
  struct Info {
    std::size_t NumCalls = 0;
    enum { Unseen, Begun, Done } Progress = Unseen;
    bool ClosesCycle = false;
    /// It is recursive, and several alternatives of a choice start with it.
    /// Copies would be taken apart, and factoring would not see them as one.
    bool IsCommonHead = false;
  };

  void findCommonHeads(const Graph &Calls);
  void visitRule(RuleId Id);
  ExprRef visit(ExprRef E);
  bool shouldInline(RuleId Id) const;

  Module &M;
  Builder B;
  std::vector<Info> Rules;
};
} // namespace

bool Inliner::shouldInline(RuleId Id) const {
  // LLVM's time grows with the code, and faster than that in a large function.
  std::size_t Size = M.Rules[Id].Body->Size;
  return M.Rules[Id].isPlain() && !Rules[Id].ClosesCycle &&
         !Rules[Id].IsCommonHead && Size <= M.Sizes.MaxInlined &&
         (Size <= M.Sizes.MaxTiny ||
          Size * (Rules[Id].NumCalls - 1) <= M.Sizes.MaxGrowth);
}

ExprRef Inliner::visit(ExprRef E) {
  if (!E->HasCalls)
    return E;
  if (!E->is(Kind::Call))
    return B.mapOps(E, [this](ExprRef Op) { return visit(Op); });
  visitRule(E->Index);
  return shouldInline(E->Index) ? M.Rules[E->Index].Body : E;
}

void Inliner::visitRule(RuleId Id) {
  Info &R = Rules[Id];
  R.ClosesCycle |= R.Progress == Info::Begun;
  if (R.Progress != Info::Unseen)
    return;
  R.Progress = Info::Begun;
  M.Rules[Id].Body = visit(M.Rules[Id].Body);
  R.Progress = Info::Done;
}

void Inliner::findCommonHeads(const Graph &Calls) {
  Components Parts(Calls);
  std::vector<ExprRef> LastHeaded(Rules.size());
  for (const Rule &R : M.Rules)
    forEach(R.Body, [&](ExprRef E) {
      if (!E->is(Kind::Choice))
        return;
      for (const ExprRef &Op : E->Ops) {
        std::span<const ExprRef> Elements = elementsOf(Op);
        if (Elements.empty() || !Elements[0]->is(Kind::Call))
          continue;
        RuleId Head = Elements[0]->Index;
        Rules[Head].IsCommonHead |=
            std::exchange(LastHeaded[Head], E) == E && Parts.IsCyclic[Head];
      }
    });
}

void Inliner::run() {
  Graph Calls = callGraph(M);
  findCommonHeads(Calls);
  for (const std::vector<RuleId> &Callees : Calls)
    for (RuleId Callee : Callees)
      ++Rules[Callee].NumCalls;
  visitRule(M.Entry);
}

static void removeUnusedRules(Module &M) {
  std::vector<bool> IsUsed = reachableFrom(callGraph(M), M.Entry);
  std::vector<RuleId> NewIds(IsUsed.size());
  std::vector<Rule> Old = std::exchange(M.Rules, {});
  for (RuleId Id = 0; Id < Old.size(); ++Id)
    if (IsUsed[Id])
      NewIds[Id] = M.addRule(std::move(Old[Id]));
  M.Entry = NewIds[M.Entry];
  Builder B(M);
  transforms::rewrite(B, [&](ExprRef E) {
    return E->is(Kind::Call) && NewIds[E->Index] != E->Index
               ? B.call(NewIds[E->Index])
               : E;
  });
}

void transforms::inlineRules(Module &M) {
  Inliner(M).run();
  removeUnusedRules(M);
}
