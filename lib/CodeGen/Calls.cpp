//===- Calls.cpp - Calls of rules, and their memos ------------------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/Function.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;

/// Notes the calls in \p E whose outcome is that of \p E, if \p IsTail is set.
/// An expression may be shared, so it must be that in all of its places.
void Emitter::findTails(ExprRef E, bool IsTail) {
  if (E->is(Kind::Call))
    Tails.try_emplace(E, true).first->second &= IsTail;
  ByteSet Later;
  for (std::size_t I = E->Ops.size(); I-- && E->HasCalls;) {
    bool IsLast =
        (E->is(Kind::Sequence) || E->is(Kind::Group)) && I + 1 == E->Ops.size();
    if (E->is(Kind::Choice) && !E->has(CutScope) && !E->Guards.empty() &&
        !P.M.IsOnePass) {
      IsLast = (E->Guards[I] & Later).none();
      Later |= E->Guards[I];
    }
    findTails(E->Ops[I], IsTail && IsLast);
  }
}

Cursor Emitter::callThrough(llvm::StringRef Name, RuleId Id, llvm::Value *Pos,
                            std::optional<std::uint64_t> Extra) {
  llvm::SmallVector<llvm::Value *> Operands{Pos, Depth, word(Id), ruleBody(Id)};
  if (Extra)
    Operands.push_back(word(*Extra));
  return {callRuntime(Name, Ptr, Operands)};
}

llvm::Value *Emitter::lastCallField(RuleId Id, std::size_t Offset) {
  return plus(getFixed(METAJIT_FIELD(LastCalls)),
              P.lastCallOf(Id) * sizeof(LastCall) + Offset);
}

/// A call beyond the farthest one runs directly, and any other asks the table.
Cursor Emitter::emitTabled(RuleId Id, Cursor C) {
  llvm::Value *Farthest = lastCallField(Id, offsetof(LastCall, Farthest));
  Join Done(*this);
  Block Repeated = block();
  require(B.CreateICmpUGT(C.Pos, load(Ptr, Farthest)), Repeated, Likely);
  B.CreateStore(C.Pos, Farthest);
  Done.add(callRule(Rules[Id], C));

  B.SetInsertPoint(Repeated);
  Cursor Known = callThrough("recall", Id, C.Pos);
  // After a failure any byte will do.
  Cursor Next{B.CreateSelect(B.CreateIsNull(Known.Pos), End, Known.Pos)};
  peek(Next);
  Done.add({Known.Pos, Next.Byte});
  return Done.finish();
}

Cursor Emitter::emitRemembered(RuleId Id, Cursor C) {
  auto Field = [&](std::size_t Offset) { return lastCallField(Id, Offset); };
  bool HasEffects = P.ofRule(Id).Does & effect::Registers;
  llvm::Value *Index = word(P.lastCallOf(Id));
  Join Done(*this);
  Block Repeated = block();
  require(B.CreateICmpNE(C.Pos, load(Ptr, Field(offsetof(LastCall, Pos)))),
          Repeated);

  llvm::Value *First =
      HasEffects ? get(METAJIT_FIELD(Tree.Entries.Size)) : nullptr;
  Cursor After = emitTabled(Id, C);
  B.CreateStore(C.Pos, Field(offsetof(LastCall, Pos)));
  B.CreateStore(After.Pos, Field(offsetof(LastCall, End)));
  B.CreateStore(After.Byte, Field(offsetof(LastCall, Byte)));
  if (HasEffects)
    when(
        B.CreateIsNotNull(After.Pos),
        [&] { callRuntime("keepLast", Void, {C.Pos, Index, First}); }, Even);
  Done.add(After);

  B.SetInsertPoint(Repeated);
  Cursor Known{load(Ptr, Field(offsetof(LastCall, End))),
               load(I64, Field(offsetof(LastCall, Byte)))};
  if (HasEffects)
    when(
        B.CreateIsNotNull(Known.Pos),
        [&] { callRuntime("replayLast", Void, {C.Pos, Index}); }, Even);
  Done.add(Known);
  return Done.finish();
}

Cursor Emitter::callMemoized(RuleId Id, Cursor C) {
  llvm::Function *&F = Memos[Id];
  if (!F) {
    F = addRuleFunction(Rules[Id]->getName() + ".memo");
    emitMatching(F, anything(), [&](Cursor Start, Block) {
      return P.remembersLast(Id) ? emitRemembered(Id, Start)
                                 : emitTabled(Id, Start);
    });
  }
  return callRule(F, C);
}

Cursor Emitter::emitCall(ExprRef E, Cursor C, Block Fail) {
  RuleId Id = E->Index;
  const Rule &R = P.M.Rules[Id];
  if (P[E].Does & effect::Wraps)
    passGroup();
  if (!R.Catches && !R.Cycle && !E->has(ir::Memoized) && Tails.lookup(E)) {
    peek(C);
    llvm::CallInst *Call = B.CreateCall(Rules[Id], {S, C.Pos, Depth, C.Byte});
    Call->setTailCall();
    B.CreateRet(Call);
    return unreachable();
  }
  if (R.Catches)
    C = callThrough("guard", Id, C.Pos);
  else if (R.Cycle)
    C = callThrough("grow", Id, C.Pos, P.recursionOf(Id));
  else
    C = E->has(ir::Memoized) ? callMemoized(Id, C) : callRule(Rules[Id], C);
  if (P[E].CanFail)
    require(B.CreateIsNotNull(C.Pos), Fail);
  return C;
}
