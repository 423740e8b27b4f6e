//===- Serialize.cpp - A module as bytes ----------------------------------===//

#include "IR/Serialize.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>

using namespace metajit;
using namespace metajit::ir;

namespace {
/// A range is written with the number of its file, from 1, or 0 if it has none.
class RangeWriter {
public:
  RangeWriter(ByteWriter &Out, const Module &M) : Out(Out) {
    for (std::size_t I = 0; I < M.Sources.size(); ++I)
      Files[M.Sources[I].get()] = I + 1;
  }
  void operator()(SourceRange Range) {
    Out(Files[Range.File], Range.Begin, Range.End);
  }

private:
  ByteWriter &Out;
  std::unordered_map<const Source *, std::size_t> Files;
};
} // namespace

static SourceRange readRange(ByteReader &In, const Module &M) {
  SourceRange Range;
  if (auto File = In.read<std::size_t>())
    Range.File = M.Sources.at(File - 1).get();
  In(Range.Begin, Range.End);
  return Range;
}

//===--- The outline ------------------------------------------------------===//

// This names every member, so that it stops compiling when one is added. Those
// that it leaves out are written by hand, or are made by lowering.
template <typename ModuleType> auto Outline::plainPartsOf(ModuleType &M) {
  auto &[Rules, Entry, StartName, SlotNames, FieldNames, Probes, Words,
         WordTests, Sizes, Bytes, KeepsFailedEffects, IsRepeatable, Recovers,
         WordChars, RetriesAll, Plan, Sources, HostUses, Warnings, IsGenerated,
         Pools, NumExprs, Nodes, WordTestsByHash] = M;
  return std::tie(Entry, StartName, SlotNames, FieldNames, Sizes, Bytes,
                  KeepsFailedEffects, IsRepeatable, Recovers, WordChars,
                  RetriesAll, Warnings, IsGenerated);
}

void Outline::write(ByteWriter &Out, const Module &M) {
  Out(plainPartsOf(M), M.nodeNames(), M.Sources.size());
  for (const std::shared_ptr<const Source> &File : M.Sources)
    Out(File->Name, File->Text);
  RangeWriter WriteRange(Out, M);
  Out(M.HostUses.size());
  for (const auto &[IsTest, Name, Range] : M.HostUses) {
    Out(IsTest, Name);
    WriteRange(Range);
  }
}

Module Outline::read(ByteReader &In) {
  Module M;
  In(plainPartsOf(M));
  for (std::string_view Name : In.read<std::vector<std::string_view>>())
    M.nodeName(Name);
  for (auto Left = In.read<std::size_t>(); Left; --Left)
    M.Sources.push_back(std::make_shared<Source>(
        Source{In.read<std::string>(), In.read<std::string>()}));
  for (auto Left = In.read<std::size_t>(); Left; --Left)
    M.HostUses.push_back(
        {In.read<bool>(), In.read<std::string>(), readRange(In, M)});
  return M;
}

//===--- The rules --------------------------------------------------------===//

/// All of a rule but its body and its range.
template <typename RuleType> static auto plainPartsOfRule(RuleType &R) {
  auto &[Name, Body, Range, IsSource, HasParameters, Catches, Original, Memo,
         Cycle, Seed] = R;
  return std::tie(Name, IsSource, HasParameters, Catches, Original, Memo, Cycle,
                  Seed);
}

/// The expressions of \p M, each once and after its operands. \p Numbers gets
/// their places, from 1.
static ExprList inPostorder(const Module &M,
                            std::vector<std::uint32_t> &Numbers) {
  ExprList Order;
  // An expression, and how many of its operands have been visited.
  std::vector<std::pair<ExprRef, std::size_t>> Path;
  for (const Rule &R : M.Rules)
    for (Path = {{R.Body, 0}}; !Path.empty();) {
      auto [E, Done] = Path.back();
      if (!Numbers[E->Id] && Done < E->Ops.size()) {
        ++Path.back().second;
        Path.emplace_back(E->Ops[Done], 0);
        continue;
      }
      Path.pop_back();
      if (!Numbers[E->Id]) {
        Order.push_back(E);
        Numbers[E->Id] = Order.size();
      }
    }
  return Order;
}

std::vector<std::uint32_t>
ir::writeRules(ByteWriter &Out, const Module &M,
               const std::function<std::size_t(const Operation &)> &NumberOf) {
  std::vector<std::uint32_t> Numbers(M.numExprs());
  ExprList Order = inPostorder(M, Numbers);
  RangeWriter WriteRange(Out, M);
  Out(Order.size());
  for (ExprRef E : Order) {
    Out(contentOf(*E), E->op() ? NumberOf(*E->op()) + 1 : 0, E->Ops.size());
    for (ExprRef Op : E->Ops)
      Out(Numbers[Op->Id]);
    WriteRange(E->Range);
  }
  Out(M.Rules.size());
  for (const Rule &R : M.Rules) {
    Out(plainPartsOfRule(R), Numbers[R.Body->Id]);
    WriteRange(R.Range);
  }
  return Numbers;
}

ExprList
ir::readRules(ByteReader &In, Module &M,
              const std::function<OperationRef(std::size_t)> &OperationAt) {
  ExprList All{nullptr};
  for (auto Left = In.read<std::size_t>(); Left; --Left) {
    Expr E;
    Details More;
    In(contentOf(E, More));
    if (auto Number = In.read<std::size_t>())
      More.Op = OperationAt(Number - 1);
    ExprList Ops;
    for (auto NumOps = In.read<std::size_t>(); NumOps; --NumOps)
      Ops.push_back(All.at(In.read<std::size_t>()));
    E.Ops = Ops;
    E.More = M.add(std::move(More));
    E.Range = readRange(In, M);
    All.push_back(M.add(E));
  }
  M.Rules.clear();
  for (auto Left = In.read<std::size_t>(); Left; --Left) {
    Rule R;
    In(plainPartsOfRule(R));
    R.Body = All.at(In.read<std::size_t>());
    R.Range = readRange(In, M);
    M.addRule(R);
  }
  return All;
}
