//===- Control.cpp - Sequence, choice, repetition and calls ---------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/Function.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;
using analysis::Attempt;

Cursor Emitter::emit(ExprRef E, Cursor C, Block Fail) {
  switch (E->K) {
  case Kind::Literal:
    return emitLiteral(E, C, Fail);
  case Kind::Byte:
    return emitByte(E->Bytes, C, Fail);
  case Kind::Sequence:
    return emitAll(E->Ops, C, Fail);
  case Kind::Choice:
    return emitChoice(E, C, Fail);
  case Kind::Repeat:
    return E->isRun() ? emitRun(E, C, Fail) : emitRepeat(E, C, Fail);
  case Kind::And:
  case Kind::Not:
    return emitLookahead(E, C, Fail);
  case Kind::Call:
    return emitCall(E, C, Fail);
  case Kind::Flow:
    return emitFlow(E, C, Fail);
  case Kind::Cut:
    set(METAJIT_FIELD(Cut), word(1));
    return C;
  case Kind::Action:
    return emitAction(E, C, Fail);
  case Kind::Capture:
    return emitCapture(E, C, Fail);
  case Kind::Skip:
    return emitSkip(E, C, Fail);
  case Kind::Node:
    return emitNode(E, C, Fail);
  case Kind::Wrap:
    emitWrap(E, C.Pos);
    return C;
  case Kind::Note:
    emitNote(E, C.Pos);
    return C;
  case Kind::Char:
  case Kind::Hide:
  case Kind::Label:
    break;
  }
  llvm_unreachable("the verifier lets only lowered expressions through");
}

Cursor Emitter::emitAll(std::span<const ExprRef> Elements, Cursor C,
                        Block Fail) {
  for (ExprRef Element : Elements)
    C = emit(Element, C, Fail);
  return C;
}

//===--- Backing up -------------------------------------------------------===//

Emitter::Saved Emitter::save(Effects Which, llvm::Value *Pos) {
  constexpr std::pair<Effects, std::size_t> Fields[] = {
      {effect::Output, METAJIT_FIELD(Out.Text.Size)},
      {effect::Splices, METAJIT_FIELD(Out.Splices.Size)},
      {effect::Tabs, METAJIT_FIELD(Out.TabStop)},
      {effect::Nodes, METAJIT_FIELD(Tree.Entries.Size)},
      {effect::Skipped, METAJIT_FIELD(Skipped)}};
  Saved Before;
  for (auto [Effect, Field] : Fields)
    if (Which & Effect)
      Before.Registers.emplace_back(Field, get(Field));
  if (!(Which & (effect::Store | effect::Memo)))
    return Before;

  // Store::open. Only memos look at the anchor.
  llvm::Value *Open = get(METAJIT_FIELD(Data.Open));
  set(METAJIT_FIELD(Data.Open), B.CreateAdd(Open, word(1)));
  if (P.usesMemos())
    when(B.CreateIsNull(Open),
         [&] { set(METAJIT_FIELD(Data.Anchor), distance(Begin, Pos)); });
  Before.Open = Open;
  if (P.Runtime.UsesStore)
    Before.Trail = get(METAJIT_FIELD(Data.Trail.Size));
  return Before;
}

void Emitter::restore(const Saved &Before) {
  for (auto [Field, Old] : Before.Registers)
    set(Field, Old);
  if (Before.Trail)
    when(B.CreateICmpNE(get(METAJIT_FIELD(Data.Trail.Size)), Before.Trail),
         [&] { callRarely("undo", {Before.Trail}); });
  if (Before.Open)
    set(METAJIT_FIELD(Data.Open), Before.Open);
}

/// Store::close.
void Emitter::release(const Saved &Before) {
  if (!Before.Open)
    return;
  set(METAJIT_FIELD(Data.Open), Before.Open);
  if (Before.Trail)
    when(
        B.CreateIsNull(Before.Open),
        [&] { set(METAJIT_FIELD(Data.Trail.Size), word(0)); }, Even);
}

Cursor Emitter::emitAttempt(const Attempt &A, Cursor C, Block Fail) {
  Block Undo = A.Saves ? block() : Fail;
  Saved Before = save(A.Saves, C.Pos);
  C = emitAll(A.Marked, C, Undo);
  release(Before);
  if (A.Saves) {
    llvm::IRBuilderBase::InsertPointGuard Back(B);
    B.SetInsertPoint(Undo);
    restore(Before);
    B.CreateBr(Fail);
  }
  return emitAll(A.Rest, C, Fail);
}

Cursor Emitter::emitChoice(ExprRef E, Cursor C, Block Fail) {
  llvm::Value *OuterCut = nullptr;
  if (E->has(CutScope)) {
    OuterCut = get(METAJIT_FIELD(Cut));
    set(METAJIT_FIELD(Cut), word(0));
    llvm::IRBuilderBase::InsertPointGuard Back(B);
    B.SetInsertPoint(block());
    set(METAJIT_FIELD(Cut), OuterCut);
    Fail = B.CreateBr(Fail)->getParent();
  }

  // Where each alternative starts, and the next bytes that lead there.
  Routes Starts(E->Ops.size());
  auto RoutesFrom = [&](std::size_t First, ByteSet Left) {
    Routes To;
    for (std::size_t I = First; I < Starts.size() && Left.any(); ++I) {
      ByteSet Taken = E->Guards.empty() ? Left : Left & E->Guards[I];
      if (Taken.none())
        continue;
      if (!Starts[I].second)
        Starts[I].second = block();
      Starts[I].first |= Taken;
      To.emplace_back(Taken, Starts[I].second);
      Left &= ~Taken;
    }
    if (Left.any() || To.empty())
      To.emplace_back(Left, Fail);
    return To;
  };
  if (std::ranges::any_of(E->Guards, [&](const ByteSet &Guard) {
        return !isSubset(C.Known, Guard) && (C.Known & Guard).any();
      }))
    peek(C);
  route(RoutesFrom(0, C.Known), C);

  Join Matched(*this);
  std::vector<Attempt> Attempts = P.attempts(E);
  for (std::size_t I = 0; I < Starts.size(); ++I) {
    if (!Starts[I].second)
      continue;
    Cursor Here{C.Pos, C.Byte, Starts[I].first};
    Block Failed = block();
    B.SetInsertPoint(Starts[I].second);
    Matched.add(emitAttempt(Attempts[I], Here, Failed));
    B.SetInsertPoint(Failed);
    if (Failed->use_empty()) {
      B.CreateUnreachable();
      continue;
    }
    if (OuterCut)
      require(B.CreateIsNull(get(METAJIT_FIELD(Cut))), Fail);
    route(RoutesFrom(I + 1, Here.Known), Here);
  }
  C = Matched.finish();
  if (OuterCut)
    set(METAJIT_FIELD(Cut), OuterCut);
  return C;
}

llvm::Value *Emitter::burnFuel() {
  llvm::Value *Left = B.CreateSub(get(METAJIT_FIELD(Fuel)), word(1));
  set(METAJIT_FIELD(Fuel), Left);
  return B.CreateICmpSLT(Left, word(0));
}

Cursor Emitter::emitRepeat(ExprRef E, Cursor C, Block Fail) {
  ByteSet Guard = E->Guards.empty() ? anything() : E->Guards[0];
  // A round mostly ends by looking at the next byte, so the loop carries it.
  bool CarriesByte = !Guard.all();
  if (CarriesByte)
    peek(C);
  Block Before = B.GetInsertBlock(), Head = block();
  B.CreateBr(Head);
  B.SetInsertPoint(Head);
  auto Carry = [&](llvm::Value *Initial) {
    llvm::PHINode *Phi = B.CreatePHI(Initial->getType(), 2);
    Phi->addIncoming(Initial, Before);
    return Phi;
  };
  llvm::PHINode *Pos = Carry(C.Pos),
                *Byte = CarriesByte ? Carry(C.Byte) : nullptr;
  llvm::PHINode *Count = E->Min || !E->isLoop() ? Carry(word(0)) : nullptr;

  Join Done(*this);
  auto Exit = [&](const ByteSet &Known, bool KeepsByte) {
    llvm::IRBuilderBase::InsertPointGuard Back(B);
    Block Way = block();
    B.SetInsertPoint(Way);
    Done.add({Pos, KeepsByte ? Byte : nullptr, Known});
    return Way;
  };
  if (!E->isLoop())
    require(B.CreateICmpULT(Count, word(E->Max)), Exit(anything(), true));
  Cursor Round{Pos, Byte};
  if (CarriesByte)
    test(Guard, Round, Exit(~Guard, true));
  Round = emitAttempt(P.attempts(E)[0], Round,
                      E->has(Firm) ? Fail : Exit(Guard, true));

  auto Tick = [&] {
    if (analysis::Program::burnsFuel(E))
      when(burnFuel(), [&] { callRarely("poll", {Round.Pos, word(1)}); });
  };
  if (P[E->operand()].Nullable)
    fastOr(B.CreateICmpNE(Round.Pos, Pos), Tick, "idle", {Pos});
  else
    Tick();
  if (CarriesByte) {
    peek(Round);
    Byte->addIncoming(Round.Byte, B.GetInsertBlock());
  }
  Pos->addIncoming(Round.Pos, B.GetInsertBlock());
  if (Count)
    Count->addIncoming(B.CreateAdd(Count, word(1)), B.GetInsertBlock());
  B.CreateBr(Head);

  C = Done.finish();
  if (E->Min)
    require(B.CreateICmpUGE(Count, word(E->Min)), Fail);
  return C;
}

Cursor Emitter::emitLookahead(ExprRef E, Cursor C, Block Fail) {
  bool Wanted = E->is(Kind::And);
  if (ExprRef Class = E->operand(); Class->is(Kind::Byte)) {
    test(Wanted ? Class->Bytes : ~Class->Bytes, C, Fail);
    return C;
  }
  Saved Before = save(P.attempts(E)[0].Saves, C.Pos);
  Block Failed = block(), Next = block();
  emit(E->operand(), C, Failed);
  restore(Before);
  B.CreateBr(Wanted ? Next : Fail);
  B.SetInsertPoint(Failed);
  restore(Before);
  B.CreateBr(Wanted ? Fail : Next);
  B.SetInsertPoint(Next);
  return C;
}

Cursor Emitter::emitFlow(ExprRef E, Cursor C, Block Fail) {
  std::vector<llvm::PHINode *> Entries(E->Ops.size());
  std::vector<std::uint32_t> Work;
  Join Accepted(*this);
  auto Go = [&](std::int64_t From, std::uint32_t To, llvm::Value *Pos) {
    if (To == FlowEdges::Accept)
      return Accepted.add({Pos});
    if (To == FlowEdges::Reject)
      return void(B.CreateBr(Fail));
    if (!Entries[To]) {
      Entries[To] = llvm::PHINode::Create(Ptr, 2, "", block());
      Work.push_back(To);
    }
    if (To <= From && !E->has(Firm))
      callRarely("idle", {Pos});
    Entries[To]->addIncoming(Pos, B.GetInsertBlock());
    B.CreateBr(Entries[To]->getParent());
  };

  Go(-1, 0, C.Pos);
  std::vector<Attempt> Attempts = P.attempts(E);
  for (std::size_t Next = 0; Next < Work.size(); ++Next) {
    std::uint32_t At = Work[Next];
    const FlowEdges &Edges = E->Edges[At];
    B.SetInsertPoint(Entries[At]->getParent());
    Block Failed = block();
    llvm::Value *After = emitAttempt(Attempts[At], {Entries[At]}, Failed).Pos;

    std::map<std::uint32_t, Block> Ways;
    auto WayTo = [&](std::uint32_t To) {
      auto [Way, IsNew] = Ways.try_emplace(To);
      if (IsNew) {
        llvm::IRBuilderBase::InsertPointGuard Back(B);
        B.SetInsertPoint(Way->second = block());
        Go(At, To, After);
      }
      return Way->second;
    };
    if (Edges.Next.size() == 1) {
      Go(At, Edges.Next[0], After);
    } else {
      llvm::Value *Selector = get(METAJIT_FIELD(Selector));
      llvm::SwitchInst *Switch = B.CreateSwitch(Selector, WayTo(Edges.Next[0]));
      for (std::size_t I = 1; I < Edges.Next.size(); ++I)
        if (Edges.Next[I] != Edges.Next[0])
          Switch->addCase(B.getInt64(I), WayTo(Edges.Next[I]));
    }
    B.SetInsertPoint(Failed);
    Go(At, Failed->use_empty() ? FlowEdges::Reject : Edges.Else, Entries[At]);
  }
  return Accepted.finish();
}

//===--- Calls ------------------------------------------------------------===//

/// Notes the calls in \p E whose outcome is that of \p E, if \p IsTail is set.
/// An expression may be shared, so it must be that in all of its places.
void Emitter::findTails(ExprRef E, bool IsTail) {
  if (E->is(Kind::Call))
    Tails.try_emplace(E, true).first->second &= IsTail;
  ByteSet Later;
  for (std::size_t I = E->Ops.size(); I-- && E->HasCalls;) {
    bool IsLast = E->is(Kind::Sequence) && I + 1 == E->Ops.size();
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

Cursor Emitter::emitRemembered(RuleId Id, Cursor C) {
  bool HasTable = P.M.Rules[Id].Memo == Rule::Table;
  llvm::Value *Record = plus(getFixed(METAJIT_FIELD(LastCalls)),
                             P.lastCallOf(Id) * sizeof(LastCall));
  auto Field = [&](std::size_t Offset) { return plus(Record, Offset); };
  llvm::Value *Last = load(Ptr, Field(offsetof(LastCall, Pos)));
  Join Done(*this);
  Block Repeated = block();
  require(HasTable ? B.CreateICmpUGT(C.Pos, Last) : B.CreateICmpNE(C.Pos, Last),
          Repeated, HasTable ? Likely : Even);

  B.CreateStore(C.Pos, Field(offsetof(LastCall, Pos)));
  Cursor After = callRule(Id, C);
  if (!HasTable) {
    B.CreateStore(After.Pos, Field(offsetof(LastCall, End)));
    B.CreateStore(After.Byte, Field(offsetof(LastCall, Byte)));
  }
  Done.add(After);

  B.SetInsertPoint(Repeated);
  if (!HasTable) {
    Done.add({load(Ptr, Field(offsetof(LastCall, End))),
              load(I64, Field(offsetof(LastCall, Byte)))});
    return Done.finish();
  }
  Done.add(unpack(callHelper(
      "recall." + std::to_string(Id), Rules[Id]->getReturnType(),
      {C.Pos, Depth}, [&](llvm::Function *F) {
        Depth = F->getArg(2);
        Cursor Known = callThrough("recall", Id, F->getArg(1));
        // After a failure any byte will do.
        Cursor Next{B.CreateSelect(B.CreateIsNull(Known.Pos), End, Known.Pos)};
        peek(Next);
        returnCursor({Known.Pos, Next.Byte});
      })));
  return Done.finish();
}

Cursor Emitter::emitCall(ExprRef E, Cursor C, Block Fail) {
  RuleId Id = E->Index;
  const Rule &R = P.M.Rules[Id];
  if (R.isPlain() && Tails.lookup(E)) {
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
  else if (R.Memo == Rule::LastCall && P[E].Does)
    C = callThrough("recallLast", Id, C.Pos, P.lastCallOf(Id));
  else
    C = R.Memo ? emitRemembered(Id, C) : callRule(Id, C);
  if (P[E].CanFail)
    require(B.CreateIsNotNull(C.Pos), Fail);
  return C;
}
