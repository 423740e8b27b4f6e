//===- Calls.cpp - Calls of rules, and their memos ------------------------===//
//
// A plain call is a call of the rule's function, or a jump if the caller has
// nothing left to do. A rule that catches errors or is left recursive is called
// by the runtime, which is given the address of its body.
//
// Runtime/Memo.h explains the memos. Their usual cases are inline. In
//
//   S <- Sum '!' / Sum
//
// the first call has the flag KeepsLast and the second ReusesLast. With all
// three flags, and `last` for the rule's LastCall, a call is:
//
//   if (pos == last.Pos) {                                  // ReusesLast
//     after = last.End;  add its nodes again;
//   } else {
//     if (pos > last.Farthest) {                            // AsksTable
//       last.Farthest = pos;  after = Sum(S, pos, depth, byte);
//     } else {
//       after = recall(S, pos, depth, number of Sum, body of Sum);
//     }
//     last.Pos = pos;  last.End = after;  keep its nodes;   // KeepsLast
//   }
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"
#include "Support/Text.h"

#include "llvm/IR/Function.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;

/// Finds the tail calls in \p E, whose outcome is that of the whole rule if it
/// \p IsTail. That holds for the last element of a sequence, and for an
/// alternative after whose failure no later one can start. In
/// `[0-9] => Number / [a-z] => Call / [a-z] => Name` the first and third are
/// tail calls. An expression may be shared, and must then be one in all of its
/// places.
void Emitter::findTails(ExprRef E, bool IsTail) {
  if (E->is(Kind::Call))
    Tails.try_emplace(E, true).first->second &= IsTail;
  ByteSet Later;
  for (std::size_t I = E->Ops.size(); I-- && E->HasCalls;) {
    bool IsLast =
        (E->is(Kind::Sequence) || E->is(Kind::Group)) && I + 1 == E->Ops.size();
    if (E->is(Kind::Choice) && !E->has(CutScope) && !E->guards().empty() &&
        !P[E].Persists) {
      IsLast = (E->guards()[I] & Later).none();
      Later |= E->guards()[I];
    }
    findTails(E->Ops[I], IsTail && IsLast);
  }
}

Emitter::Callee Emitter::calleeOf(RuleId Id) {
  return {Id, number(Import::LastCall, Id)};
}

Cursor Emitter::call(const Callee &Rule, Cursor C) {
  return Rule.Link ? unpack(callLink(Rule.Link, C)) : callPart(Rule.Id, C);
}

/// Has the function \p Name of the runtime call the rule.
Cursor Emitter::callThrough(llvm::StringRef Name, const Callee &Rule,
                            llvm::Value *Pos, llvm::Value *Extra) {
  llvm::SmallVector<llvm::Value *> Operands{Pos, Depth};
  if (Wanted) {
    // The links of the rules come first, so the place of one is its RuleId.
    llvm::Value *Link =
        Rule.Link ? Rule.Link : loadImport(Ptr, {Import::Link, Rule.Id});
    Operands.append(
        {B.CreateLShr(distance(loadImport(Ptr, {Import::Links}), Link),
                      std::countr_zero(sizeof(PartLink))),
         anyRuleBody()});
  } else {
    Operands.append({word(Rule.Id), ruleBody(Rule.Id)});
  }
  if (Extra)
    Operands.push_back(Extra);
  return {callRuntime(Name, Ptr, Operands)};
}

/// The address of its LastCall.
llvm::Value *Emitter::lastCallOf(const Callee &Rule) {
  llvm::Value *Offset = B.CreateMul(Rule.LastCall, word(sizeof(LastCall)));
  return plus(getPointer(METAJIT_FIELD(LastCalls)), Offset);
}

/// A call beyond the farthest one cannot be a repeat, and runs directly. Any
/// other asks the table.
Cursor Emitter::emitTabled(const Callee &Rule, Cursor C) {
  llvm::Value *Farthest = plus(lastCallOf(Rule), offsetof(LastCall, Farthest));
  Join Done(*this);
  Block Repeated = block();
  require(B.CreateICmpUGT(C.Pos, load(Ptr, Farthest)), Repeated, Likely);
  B.CreateStore(C.Pos, Farthest);
  Done.add(call(Rule, C));

  B.SetInsertPoint(Repeated);
  Cursor Known = callThrough("recall", Rule, C.Pos);
  // The runtime returns no byte. After a failure none is needed, so that case
  // peeks at the end of the input, which saves a branch.
  Cursor Next{B.CreateSelect(B.CreateIsNull(Known.Pos), inputEnd(), Known.Pos)};
  peek(Next);
  Done.add({Known.Pos, Next.Byte});
  return Done.finish();
}

/// Mirrors Memo::keepLast for a call that made one or two nodes, and calls it
/// for any other. The first and the last entry are copied even if they are the
/// same one, so that there is no branch on their number.
void Emitter::keepLast(const Callee &Rule, llvm::Value *Start,
                       llvm::Value *First) {
  llvm::Value *Last = lastCallOf(Rule);
  auto Field = [&](std::size_t Offset) { return plus(Last, Offset); };
  llvm::Value *Size = get(METAJIT_FIELD(Tree.Entries.Size));
  llvm::Value *Count = B.CreateSub(Size, First);
  auto KeepFew = [&] {
    B.CreateStore(Count, Field(offsetof(LastCall, NumNodes)));
    copyEntry(entryAt(First), Field(offsetof(LastCall, Ends)));
    copyEntry(entryAt(B.CreateSub(Size, word(1))),
              Field(offsetof(LastCall, Ends) + sizeof(TreeEntry)));
    llvm::Value *Skipped = get(METAJIT_FIELD(Skipped));
    llvm::Value *Skips = B.CreateICmpUGT(B.CreateLShr(Skipped, 32),
                                         distance(inputBegin(), Start));
    B.CreateStore(B.CreateSelect(Skips, Skipped, word(0)),
                  Field(offsetof(LastCall, Skipped)));
  };
  fastOr(B.CreateICmpULT(B.CreateSub(Count, word(1)), word(2)), KeepFew,
         "keepLast", {Start, Rule.LastCall, First});
}

/// Mirrors Memo::replayLast in the same way, if the tree has room.
void Emitter::replayLast(const Callee &Rule, llvm::Value *Pos) {
  llvm::Value *Last = lastCallOf(Rule);
  auto Field = [&](std::size_t Offset) { return plus(Last, Offset); };
  llvm::Value *Count = load(I64, Field(offsetof(LastCall, NumNodes)));
  llvm::Value *First = get(METAJIT_FIELD(Tree.Entries.Size));
  llvm::Value *Size = B.CreateAdd(First, Count);
  auto ReplayFew = [&] {
    copyEntry(Field(offsetof(LastCall, Ends)), entryAt(First));
    copyEntry(Field(offsetof(LastCall, Ends) + sizeof(TreeEntry)),
              entryAt(B.CreateSub(Size, word(1))));
    set(METAJIT_FIELD(Tree.Entries.Size), Size);
    llvm::Value *Skipped = load(I64, Field(offsetof(LastCall, Skipped)));
    set(METAJIT_FIELD(Skipped),
        B.CreateSelect(B.CreateIsNull(Skipped), get(METAJIT_FIELD(Skipped)),
                       Skipped));
  };
  llvm::Value *Fits =
      B.CreateICmpULE(Size, get(METAJIT_FIELD(Tree.Entries.Capacity)));
  fastOr(
      B.CreateAnd(B.CreateICmpULT(B.CreateSub(Count, word(1)), word(2)), Fits),
      ReplayFew, "replayLast", {Pos, Rule.LastCall});
}

Cursor Emitter::emitMemoized(ExprRef Call, const Callee &Rule, Cursor C) {
  llvm::Value *Last = Call->has(ReusesLast) ? lastCallOf(Rule) : nullptr;
  auto Field = [&](std::size_t Offset) { return plus(Last, Offset); };
  bool HasEffects = P[Call].Does & effect::Registers;
  Join Done(*this);
  if (Call->has(ReusesLast)) {
    Block Other = block();
    require(B.CreateICmpEQ(C.Pos, load(Ptr, Field(offsetof(LastCall, Pos)))),
            Other);
    Cursor Known{load(Ptr, Field(offsetof(LastCall, End))),
                 load(I64, Field(offsetof(LastCall, Byte)))};
    if (HasEffects)
      when(
          B.CreateIsNotNull(Known.Pos), [&] { replayLast(Rule, C.Pos); }, Even);
    Done.add(Known);
    B.SetInsertPoint(Other);
  }

  llvm::Value *First = HasEffects && Call->has(KeepsLast)
                           ? get(METAJIT_FIELD(Tree.Entries.Size))
                           : nullptr;
  Cursor After = Call->has(AsksTable) ? emitTabled(Rule, C) : call(Rule, C);
  if (Call->has(KeepsLast)) {
    // To find it again costs less than to keep it over the call.
    Last = lastCallOf(Rule);
    B.CreateStore(C.Pos, Field(offsetof(LastCall, Pos)));
    B.CreateStore(After.Pos, Field(offsetof(LastCall, End)));
    B.CreateStore(After.Byte, Field(offsetof(LastCall, Byte)));
  }
  if (First)
    when(
        B.CreateIsNotNull(After.Pos), [&] { keepLast(Rule, C.Pos, First); },
        Even);
  Done.add(After);
  return Done.finish();
}

/// Calls one function for all rules that have such a memo. It is for those that
/// a quick unit lacks, which are called through their links anyway.
Cursor Emitter::callSharedMemo(ExprRef Call, Cursor C) {
  const bool HasEffects = P[Call].Does & effect::Registers;
  Callee Rule = calleeOf(Call->Index);
  peek(C);
  return unpack(callHelper(
      "memo." + std::to_string(Call->Flags) + (HasEffects ? ".nodes" : ""),
      llvm::StructType::get(Ptr, I64),
      {C.Pos, Depth, C.Byte, loadImport(Ptr, {Import::Link, Rule.Id}),
       Rule.LastCall},
      [&](llvm::Function *F) {
        Depth = F->getArg(2);
        returnCursor(emitMemoized(Call, {Rule.Id, F->getArg(5), F->getArg(4)},
                                  {F->getArg(1), F->getArg(3)}));
      }));
}

/// Emits that inline, or once for all the calls with the same rule and flags.
Cursor Emitter::callMemoized(ExprRef Call, Cursor C) {
  // With no table and no effects, there is little enough to do at each call.
  if (!IsCompact && !Call->has(AsksTable) &&
      !(P[Call].Does & effect::Registers))
    return emitMemoized(Call, calleeOf(Call->Index), C);
  if (isQuick() && !Functions[Call->Index])
    return callSharedMemo(Call, C);
  llvm::Function *&F = Memos[{Call->Index, Call->Flags}];
  if (!F) {
    F = addRuleFunction("rule." + printable(P.M.Rules[Call->Index].Name) +
                        ".memo");
    emitMatching(F, anything(), [&](Cursor Start, Block) {
      return emitMemoized(Call, calleeOf(Call->Index), Start);
    });
  }
  return callRule(F, C);
}

Cursor Emitter::emitCall(ExprRef E, Cursor C, Block Fail) {
  RuleId Id = E->Index;
  const Rule &R = P.M.Rules[Id];
  if (!R.Catches && !R.Cycle && !E->Flags && Functions[Id] && Tails.lookup(E)) {
    if (P[E].Does & effect::Wraps)
      passGroup();
    peek(C);
    llvm::CallInst *Call =
        B.CreateCall(Functions[Id], {S, C.Pos, Depth, C.Byte});
    Call->setTailCall();
    B.CreateRet(Call);
    return unreachable();
  }
  if (R.Catches)
    C = callThrough("callCatching", {Id}, C.Pos);
  else if (R.Cycle)
    C = callThrough("grow", {Id}, C.Pos, number(Import::Recursion, Id));
  else
    C = E->Flags ? callMemoized(E, C) : callPart(Id, C);
  if (P[E].CanFail)
    require(B.CreateIsNotNull(C.Pos), Fail);
  return C;
}
