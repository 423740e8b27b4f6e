//===- Inline.cpp - Rules in place of their calls -------------------------===//
//
// Inlines a rule that is called once, or is so small that its copies add
// little. Callees come first, and the rule at which a cycle closes stays, so
// each rule is looked at once.
//
// Rules that are not recursive go first and on their own. That lays bare the
// tokens of a grammar, and leaves its phrases for other passes to recognise.
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

namespace {
class Inliner {
public:
  Inliner(Module &M, bool AlsoRecursive)
      : M(M), B(M), Done(M), Rules(M.Rules.size()),
        AlsoRecursive(AlsoRecursive) {}
  void run();

private:
  struct Info {
    std::size_t NumCalls = 0;
    enum { Unseen, Begun, Done } Progress = Unseen;
    /// A cycle closes at it, or it is recursive and those are not wanted yet.
    bool Stays = false;
    /// It is recursive, and several alternatives of a choice start with it.
    /// Copies would be taken apart, and factoring would not see them as one.
    bool IsCommonHead = false;
  };

  void findCommonHeads(const Components &SCCs);
  void visitRule(RuleId Id);
  ExprRef visit(ExprRef E);
  bool shouldInline(RuleId Id) const;

  Module &M;
  Builder B;
  transforms::Rewritten Done;
  std::vector<Info> Rules;
  bool AlsoRecursive;
};
} // namespace

bool Inliner::shouldInline(RuleId Id) const {
  // LLVM's time grows with the code, and faster than that in a large function.
  std::size_t Size = M.Rules[Id].Body->Size;
  return M.Rules[Id].isPlain() && !Rules[Id].Stays && !Rules[Id].IsCommonHead &&
         Size <= M.Sizes.MaxInlined &&
         (Size <= M.Sizes.MaxTiny ||
          Size * (Rules[Id].NumCalls - 1) <= M.Sizes.MaxGrowth);
}

ExprRef Inliner::visit(ExprRef E) {
  if (!E->HasCalls)
    return E;
  if (!E->is(Kind::Call))
    return Done.get(E, [&] {
      return B.mapOps(E, [this](ExprRef Op) { return visit(Op); });
    });
  visitRule(E->Index);
  return shouldInline(E->Index) ? M.Rules[E->Index].Body : E;
}

void Inliner::visitRule(RuleId Id) {
  Info &R = Rules[Id];
  R.Stays |= R.Progress == Info::Begun;
  if (R.Progress != Info::Unseen)
    return;
  R.Progress = Info::Begun;
  M.Rules[Id].Body = visit(M.Rules[Id].Body);
  R.Progress = Info::Done;
}

void Inliner::findCommonHeads(const Components &SCCs) {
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
            std::exchange(LastHeaded[Head], E) == E && SCCs.IsCyclic[Head];
      }
    });
}

void Inliner::run() {
  Graph Calls = callGraph(M);
  Components SCCs(Calls);
  findCommonHeads(SCCs);
  std::vector<bool> IsUsed = reachableFrom(Calls, M.Entry);
  for (RuleId Id = 0; Id < Calls.size(); ++Id) {
    Rules[Id].Stays = !AlsoRecursive && SCCs.IsCyclic[Id];
    for (RuleId Callee : Calls[Id])
      Rules[Callee].NumCalls += IsUsed[Id];
  }
  visitRule(M.Entry);
  // Later passes need not spend time on the rules that are no longer called.
  IsUsed = reachableFrom(callGraph(M), M.Entry);
  for (RuleId Id = 0; Id < Calls.size(); ++Id)
    if (!IsUsed[Id])
      M.Rules[Id].Body = B.fail();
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

void transforms::inlineTokens(Module &M) {
  Inliner(M, /*AlsoRecursive=*/false).run();
}

void transforms::inlineRules(Module &M) {
  Inliner(M, /*AlsoRecursive=*/true).run();
  removeUnusedRules(M);
}
