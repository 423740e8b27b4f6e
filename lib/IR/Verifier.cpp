//===- Verifier.cpp - The invariants of the IR ----------------------------===//
//
// These checks look at one expression at a time, and are cheap enough to run on
// every program that is optimised. Analysis/Verify.h has those that follow
// calls.
//
//===----------------------------------------------------------------------===//

#include "IR/Module.h"
#include "Runtime/Store.h"

#include <algorithm>
#include <stdexcept>

using namespace metajit;
using namespace metajit::ir;

static bool isInRange(const Module &M, const Operand &O) {
  if (O.Kind == Operand::Slot)
    return O.Index < M.SlotNames.size();
  return O.Index < (O.Kind == Operand::Local ? Operand::NumLocals : NumStacks);
}

static bool hasGoodOperands(const Module &M, ExprRef E) {
  return std::ranges::all_of(E->sources(),
                             [&](const Operand &O) {
                               return isInRange(M, O) &&
                                      O.Kind != Operand::Output &&
                                      O.Kind != Operand::Selector;
                             }) &&
         std::ranges::all_of(E->targets(), [&](const Operand &O) {
           return isInRange(M, O) && O.Kind != Operand::Constant &&
                  O.Kind != Operand::Peek;
         });
}

static bool hasGoodEdges(ExprRef E) {
  auto IsState = [E](std::uint32_t State) {
    return State < E->Ops.size() || State >= FlowEdges::Reject;
  };
  return !E->Ops.empty() && E->edges().size() == E->Ops.size() &&
         std::ranges::all_of(E->edges(), [&](const FlowEdges &Edges) {
           return !Edges.Next.empty() && IsState(Edges.Else) &&
                  std::ranges::all_of(Edges.Next, IsState);
         });
}

static bool isWellFormed(const Module &M, ExprRef E, bool Lowered) {
  std::size_t NumOps = E->Ops.size();
  if (!E->guards().empty() && E->guards().size() != NumOps)
    return false;
  switch (E->K) {
  case Kind::Literal:
    return !NumOps && !E->Text.empty();
  case Kind::Byte:
    return !NumOps && !E->bytes()[EndOfInput];
  case Kind::Char:
    return !NumOps && !Lowered;
  case Kind::Word:
    return !NumOps && M.Words && E->Index < M.WordTests.size();
  case Kind::Sequence:
  case Kind::Choice:
    return true;
  case Kind::Repeat:
    return NumOps == 1 && E->Min <= E->Max && E->Max;
  case Kind::And:
  case Kind::Not:
  case Kind::Skip:
  case Kind::Node:
  case Kind::Group:
    return NumOps == 1;
  case Kind::Scope:
    return NumOps == 1 && E->Index < M.SlotNames.size() &&
           E->sources().size() <= 1;
  case Kind::Call:
    return E->Index < M.Rules.size() && E->Index != M.Entry;
  case Kind::Flow:
    return hasGoodEdges(E);
  case Kind::Cut:
  case Kind::Wrap:
    return !NumOps;
  case Kind::Action:
    return hasGoodOperands(M, E) && (E->op() || E->sources().size() == 1);
  case Kind::Capture:
    return NumOps == 1 && hasGoodOperands(M, E);
  case Kind::Hide:
    return NumOps == 1 && !Lowered;
  case Kind::Label:
    return (NumOps == 1 || NumOps == 2) && !Lowered;
  case Kind::Probe:
    return E->Index < M.Probes.size();
  }
  return false;
}

void ir::verify(const Module &M, bool Lowered) {
  if (M.Entry >= M.Rules.size())
    throw std::logic_error("the IR has no entry rule");
  for (const Rule &R : M.Rules) {
    if (!R.Body)
      throw std::logic_error("the IR rule " + std::string(R.Name) +
                             " has no body");
    forEach(R.Body, [&](ExprRef E) {
      if (!isWellFormed(M, E, Lowered))
        throw std::logic_error("the IR rule " + std::string(R.Name) +
                               " has a malformed expression of kind " +
                               std::to_string(static_cast<int>(E->K)));
    });
  }
}
