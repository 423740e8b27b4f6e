//===- Draft.cpp - A program that is lowered as it runs -------------------===//

#include "Transforms/Draft.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

bool Draft::canServe(const Module &Loaded, Purpose For) {
  return For.index() == Purpose{.Output = For.Output,
                                .Tree = For.Tree,
                                .Unoptimized = true,
                                .Collapse = For.Collapse}
                            .index() &&
         std::ranges::none_of(Loaded.Rules, &Rule::Cycle);
}

static std::size_t mostSources(ExprRef E) {
  std::size_t Most = E->sources().size();
  for (ExprRef Op : E->Ops)
    if (Op->HasOperands)
      Most = std::max(Most, mostSources(Op));
  return Most;
}

static bool nestsDeeperThan(ExprRef E, std::uint32_t Levels) {
  return E->Size > Levels &&
         (!Levels || std::ranges::any_of(E->Ops, [Levels](ExprRef Op) {
           return nestsDeeperThan(Op, Levels - 1);
         }));
}

Draft::Draft(const FactTable &Loaded, Purpose For, analysis::Program &Into)
    : Into(Into), Copier(copyRules(Loaded, For, Into.M)) {
  // A class of characters becomes a few levels of tests.
  constexpr std::size_t ForClass = 4;
  Tables &Runtime = Into.Runtime;
  Runtime.FrameSize =
      analysis::Program::frameSizeFor(Into.M.Sizes.MaxDraftNesting + ForClass);
  Runtime.UsesStore = true;
  Runtime.IsPostorder = For.Tree;
  for (const Rule &R : Loaded.module().Rules)
    if (R.Body->HasOperands)
      Runtime.MaxArgs = std::max(Runtime.MaxArgs, mostSources(R.Body));
  declareNewRules();
}

void Draft::declareNewRules() {
  for (; NumDeclared < Into.M.Rules.size(); ++NumDeclared)
    Into.declare(Copier->boundOn(NumDeclared));
}

bool Draft::define(RuleId Id) {
  // This is done on the stack of the run, which has only so much to spare. The
  // rule still has the body that it was loaded with.
  if (nestsDeeperThan(Into.M.Rules[Id].Body, Into.M.Sizes.MaxDraftNesting))
    return false;
  Copier->copyBody(Id);
  lowerChars(Into.M, Id);
  declareNewRules();
  Into.define(Id);
  return true;
}
