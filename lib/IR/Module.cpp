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
  auto &[Memory, AllDetails, NoDetails] = ownPool();
  Expr &E = Memory.keep(Model);
  if (!E.More)
    E.More = &NoDetails;
  E.Ops = Memory.keepAll(Model.Ops);
  E.Text = Memory.keepText(Model.Text);
  std::uint64_t Size = 1;
  E.HasCalls = E.is(Kind::Call);
  E.HasLoops = E.isLoop();
  E.HasComments = E.is(Kind::Node) && E.Index & tag::Comment;
  E.HasOperands =
      E.is(Kind::Action) || E.is(Kind::Capture) || E.is(Kind::Scope);
  for (ExprRef Op : E.Ops) {
    Size += Op->Size;
    E.HasCalls |= Op->HasCalls;
    E.HasOperands |= Op->HasOperands;
    E.HasLoops |= Op->HasLoops;
    E.HasComments |= Op->HasComments;
  }
  E.Size = static_cast<std::uint32_t>(std::min<std::uint64_t>(Size, INT32_MAX));
  E.Id = NumExprs++;
  return &E;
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

std::uint32_t &Module::NameTable::bucketOf(std::string_view Name) {
  for (std::size_t At = std::hash<std::string_view>()(Name);; ++At)
    if (std::uint32_t &Bucket = Buckets[At & (Buckets.size() - 1)];
        !Bucket || Names[Bucket - 1] == Name)
      return Bucket;
}

std::uint32_t Module::nodeName(std::string_view Name) {
  if (Nodes.use_count() > 1)
    Nodes = std::make_shared<NameTable>(*Nodes);
  std::uint32_t &Bucket = Nodes->bucketOf(Name);
  if (Bucket)
    return Bucket - 1;
  auto &[Names, Buckets] = *Nodes;
  if (Names.size() > TreeEntry::NameMask)
    throw LoadError({}, "the grammar has more than " +
                            std::to_string(TreeEntry::NameMask + 1) +
                            " names of nodes, which is the limit");
  Names.emplace_back(Name);
  Bucket = Names.size();
  if (2 * Names.size() > Buckets.size()) {
    Buckets.assign(8 * Buckets.size(), 0);
    for (std::uint32_t Index = 0; Index < Names.size(); ++Index)
      Nodes->bucketOf(Names[Index]) = Index + 1;
  }
  return Names.size() - 1;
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
