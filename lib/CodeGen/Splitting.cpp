//===- Splitting.cpp - Functions that compile quickly ---------------------===//
//
// LLVM's time grows faster than the size of a function, so a long sequence or
// choice is emitted in *pieces*, each a function that is called like a rule:
//
//   Statement <- A1 / A2 / ... / A300
//
//   if (byte in the guards of A1 to A20 && (after = piece1(...))) goto done;
//   if (byte in the guards of A21 to A40 && (after = piece2(...))) goto done;
//
// This happens only here, and not in the IR. Were the pieces rules, they could
// get memos, would count against the limit on depth, and could separate a Wrap
// from its Group or a local from its reader.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/Function.h"

using namespace metajit;
using namespace metajit::codegen;

std::vector<std::size_t>
Emitter::partition(std::span<const ExprRef> Ops) const {
  if (!IsSplit || Ops.size() < 2)
    return {};
  std::size_t Total = sizeOf(Ops);
  if (Total <= P.M.Sizes.MaxFunction)
    return {};
  // A piece that is still too large is split again, so that no function has
  // more than a few dozen pieces to call.
  constexpr std::size_t MaxPieces = 16;
  std::size_t Share =
      std::max<std::size_t>(P.M.Sizes.MaxFunction / 2, Total / MaxPieces);
  std::vector<std::size_t> Ends;
  for (std::size_t I = 0, Size = 0; I < Ops.size(); ++I) {
    Size += sizeOf(Ops.subspan(I, 1));
    if (I + 1 == Ops.size() || Size + sizeOf(Ops.subspan(I + 1, 1)) > Share) {
      Ends.push_back(I + 1);
      Size = 0;
    }
  }
  return Ends;
}

Cursor Emitter::emitApart(std::span<const ExprRef> Ops, Cursor C, Block Fail,
                          Matcher Body) {
  // Less than this takes no more code than its call would.
  constexpr std::size_t MinApart = 8;
  if (sizeOf(Ops) < std::min<std::size_t>(MinApart, P.M.Sizes.MaxFunction))
    return Body(C, Fail);
  llvm::Function *F =
      addRuleFunction(B.GetInsertBlock()->getParent()->getName() + ".part");
  Effects Does = 0;
  for (ExprRef Op : Ops)
    Does |= P[Op].Does;
  emitMatching(F, C.Known, Body, Does);
  if (Does & effect::Wraps)
    passGroup();
  C = callRule(F, C);
  require(B.CreateIsNotNull(C.Pos), Fail);
  return C;
}
