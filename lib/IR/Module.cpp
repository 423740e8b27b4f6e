//===- Module.cpp - A whole grammar in the IR -----------------------------===//

#include "IR/Module.h"
#include "Runtime/TreeBuilder.h"
#include "Support/LargeStack.h"

using namespace metajit;
using namespace metajit::ir;

ExprRef Module::add(Expr &&E) {
  // A pool that a copy can see is never added to, as that copy may be in use on
  // another thread.
  constexpr std::size_t PoolSize = 128;
  if (Pools.empty() || Pools.back().use_count() > 1 ||
      Pools.back()->size() == PoolSize) {
    Pools.emplace_back(std::make_shared<std::vector<Expr>>())
        ->reserve(PoolSize);
    reserveStack();
  }
  std::uint64_t Size = 1;
  E.HasCalls = E.is(Kind::Call);
  E.HasOperands =
      E.is(Kind::Action) || E.is(Kind::Capture) || E.is(Kind::Scope);
  for (ExprRef Op : E.Ops) {
    Size += Op->Size;
    E.HasCalls |= Op->HasCalls;
    E.HasOperands |= Op->HasOperands;
  }
  E.Size = static_cast<std::uint32_t>(std::min<std::uint64_t>(Size, INT32_MAX));
  E.Id = NumExprs++;
  return &Pools.back()->emplace_back(std::move(E));
}

void Module::reserveStack() const {
  constexpr std::uint64_t PerExpr = 1024;
  metajit::reserveStack(PerExpr * NumExprs);
}

RuleId Module::addRule(Rule R) {
  Rules.push_back(std::move(R));
  return static_cast<RuleId>(Rules.size() - 1);
}

std::uint32_t Module::nodeName(std::string_view Name) {
  auto [At, IsNew] = NodeNameIndex.emplace(Name, NodeNames.size());
  if (At->second > TreeEntry::NameMask)
    throw LoadError({}, "the grammar has more than " +
                            std::to_string(TreeEntry::NameMask + 1) +
                            " names of nodes, which is the limit");
  if (IsNew)
    NodeNames.emplace_back(Name);
  return At->second;
}

std::uint32_t Module::addSlot(std::string Name) {
  SlotNames.push_back(std::move(Name));
  return static_cast<std::uint32_t>(SlotNames.size() - 1);
}

std::uint32_t Module::addWordTest(const WordTest &Test) {
  std::size_t Hash = std::hash<SymbolSet>()(Test.Symbols);
  for (auto [At, End] = WordTestsByHash.equal_range(Hash); At != End; ++At)
    if (WordTests[At->second] == Test)
      return At->second;
  WordTestsByHash.emplace(Hash, WordTests.size());
  WordTests.push_back(Test);
  return static_cast<std::uint32_t>(WordTests.size() - 1);
}
