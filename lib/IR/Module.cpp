//===- Module.cpp - A whole grammar in the IR -----------------------------===//

#include "IR/Module.h"
#include "Runtime/TreeBuilder.h"
#include "Support/BumpAllocator.h"
#include "Support/LargeStack.h"

using namespace metajit;
using namespace metajit::ir;

struct Module::Pool {
  BumpAllocator Memory;
  std::deque<Details> AllDetails;
  const Details NoDetails = {};
};

[[gnu::always_inline]] inline Module::Pool &Module::ownPool() {
  // A pool that a copy can see is never added to, as that copy may be in use on
  // another thread.
  if (Pools.empty() || Pools.back().use_count() > 1) [[unlikely]]
    Pools.push_back(std::make_shared<Pool>());
  return *Pools.back();
}

Module Module::outline() const {
  Module Copy = *this;
  Copy.Rules.clear();
  return Copy;
}

ExprRef Module::add(const Expr &Model) {
  constexpr std::uint32_t PerReservation = 128;
  if (NumExprs % PerReservation == 0)
    reserveStack();
  std::uint64_t Size = 1;
  bool HasCalls = Model.is(Kind::Call), HasLoops = Model.isLoop();
  bool HasOperands = Model.is(Kind::Action) || Model.is(Kind::Capture) ||
                     Model.is(Kind::Scope);
  bool HasComments = Model.is(Kind::Node) && Model.Index & tag::Comment;
  for (ExprRef Op : Model.Ops) {
    Size += Op->Size;
    HasCalls |= Op->HasCalls;
    HasOperands |= Op->HasOperands;
    HasLoops |= Op->HasLoops;
    HasComments |= Op->HasComments;
  }
  // The caller has just stored the members of Model one by one. To copy it
  // whole would wait for those stores.
  auto &[Memory, AllDetails, NoDetails] = ownPool();
  return new (Memory.allocate<Expr>())
      Expr{Model.K,
           Model.Flags,
           HasCalls,
           HasOperands,
           HasLoops,
           HasComments,
           NumExprs++,
           Model.Index,
           Model.Min,
           Model.Max,
           static_cast<std::uint32_t>(std::min<std::uint64_t>(Size, INT32_MAX)),
           Memory.keepAll(Model.Ops),
           Model.Range,
           Memory.keepText(Model.Text),
           Model.More ? Model.More : &NoDetails};
}

const Details *Module::add(Details More) {
  return &ownPool().AllDetails.emplace_back(std::move(More));
}

void Module::reserveStack() const {
  constexpr std::uint64_t PerExpr = 1024;
  metajit::reserveStack(PerExpr * NumExprs);
}

RuleId Module::addRule(Rule R) {
  R.Name = ownPool().Memory.keepText(R.Name);
  Rules.push_back(R);
  return static_cast<RuleId>(Rules.size() - 1);
}

std::uint32_t Module::nodeName(std::string_view Name) {
  if (Nodes.use_count() > 1)
    Nodes = std::make_shared<NameTable>(*Nodes);
  std::uint32_t Index = Nodes->insert(Name);
  if (Index > TreeEntry::NameMask)
    throw LoadError({}, "the grammar has more than " +
                            std::to_string(TreeEntry::NameMask + 1) +
                            " names of nodes, which is the limit");
  return Index;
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
