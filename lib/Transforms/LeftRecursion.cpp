//===- LeftRecursion.cpp - Rules that call themselves first ---------------===//
//
// `A = A x / y` becomes the loop `y x*`, with a Wrap after each round so that
// its tree still nests to the left. Every other left-recursive rule gets a
// Rule::Cycle, and the runtime grows its match from a seed.
//
//===----------------------------------------------------------------------===//

#include "Analysis/LeftCalls.h"
#include "IR/Graph.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

/// The body of \p Id as a loop, or null. \p NumLeftCalls counts those of
/// itself.
static ExprRef makeLoop(Builder &B, FactTable &Table, RuleId Id,
                        std::size_t NumLeftCalls) {
  ExprRef Body = B.M.Rules[Id].Body;
  ExprRef Node = Body->is(Kind::Node) && Body->Index <= TreeEntry::NameMask
                     ? Body
                     : nullptr;
  ExprRef Choice = Node ? Node->operand() : Body;
  if (!Choice->is(Kind::Choice) ||
      std::ranges::any_of(Choice->Ops, [&](ExprRef Op) {
        return Table[Op].Does & effect::Cuts;
      }))
    return nullptr;

  // Growing stops at the first alternative that matches without getting
  // further, so the recursive ones must come first and consume something.
  ExprList Tails, Bases;
  for (const ExprRef &Op : Choice->Ops) {
    std::span<const ExprRef> Elements = elementsOf(Op);
    if (!Bases.empty() || Elements.empty() || !Elements[0]->is(Kind::Call) ||
        Elements[0]->Index != Id) {
      Bases.push_back(Op);
      continue;
    }
    Tails.push_back(
        B.at(Op->Range).sequence({Elements.begin() + 1, Elements.end()}));
    if (Table[Tails.back()].Nullable)
      return nullptr;
  }
  if (Tails.size() != NumLeftCalls)
    return nullptr;

  auto Flags = static_cast<std::uint8_t>(Choice->Flags & KeepsEffects);
  ExprRef Base = B.at(Body->Range).choice(Bases, Flags);
  ExprRef Round = B.choice(Tails, Flags);
  if (!Node)
    return B.sequence({Base, B.repeat(Round, 0, Unbounded, Flags)});
  Round = B.sequence({Round, B.wrap(B.M.NodeNames[Node->Index])});
  return B.group(B.sequence(
      {B.withOps(Node, {Base}), B.repeat(Round, 0, Unbounded, Flags)}));
}

bool transforms::resolveLeftRecursion(Module &M, FactTable &Table) {
  // A run that happens once cannot grow a seed, but it can recurse on its
  // state.
  const bool TrustsTests = M.RunsOnce;
  Graph Left(M.Rules.size());
  for (RuleId Id = 0; Id < Left.size(); ++Id)
    forEachLeftCall(
        M.Rules[Id].Body, Table,
        [&](ExprRef Call, bool) { Left[Id].push_back(Call->Index); },
        TrustsTests);
  Components Parts(Left);

  Builder B(M);
  for (RuleId Id = 0; Id < Left.size(); ++Id) {
    if (!Parts.IsCyclic[Id])
      continue;
    Rule &R = M.Rules[Id];
    forEachLeftCall(
        R.Body, Table,
        [&](ExprRef Call, bool AfterAction) {
          if (AfterAction && Parts.Of[Call->Index] == Parts.Of[Id])
            throw LoadError(
                Call->Range,
                "an action stands before this left-recursive call of " +
                    quote(M.Rules[Call->Index].Name) +
                    "; move it after the call");
        },
        TrustsTests);
    ExprRef Loop =
        Parts.Members[Parts.Of[Id]].size() == 1
            ? makeLoop(B, Table, Id, std::ranges::count(Left[Id], Id))
            : nullptr;
    if (Loop)
      R.Body = Loop;
    else if (M.RunsOnce)
      throw LoadError(
          R.Range, "the rule " + quote(R.Name) +
                       " is left recursive, which this notation allows only "
                       "where its first alternatives start with its own name");
    else
      std::tie(R.Cycle, R.Seed) = std::pair(Parts.Of[Id] + 1, Id);
  }
  return std::ranges::count(Parts.IsCyclic, true);
}
