//===- Control.cpp - Sequence, choice and repetition ----------------------===//
//
// A sequence is its elements one after another, all with the same block to
// fail to. A choice looks at the next byte once, and jumps to the first
// alternative whose guard allows it. For
//
//   'if' Test / [a-z]+ / [0-9]+
//
// the code is:
//
//       if (byte == 'i') goto A;
//       if (byte in [a-z]) goto B;
//       if (byte in [0-9]) goto C;
//       goto fail;
//   A:  'if' Test, or else goto B;    // Its first byte needs no test.
//   B:  [a-z]+                        // It cannot fail, nor would C be tried.
//   C:  [0-9]+
//
// The failure of an alternative is routed like the start of the choice, but
// only for the bytes that can have led to that alternative.
//
// There is no stack for backing up. An attempt keeps what it may change in SSA
// values, and analysis::Attempt says what that is. One that writes output and
// assigns to a slot is:
//
//       size = S->Out.Text.Size;
//       open = S->Data.Open++;  trail = S->Data.Trail.Size;        // save()
//       its elements up to the last that can fail, or else goto undo;
//       S->Data.Open = open;  if (!open) S->Data.Trail.Size = 0;   // release()
//       its other elements
//       ...
//   undo:
//       S->Out.Text.Size = size;                                   // restore()
//       if (S->Data.Trail.Size != trail) undo(S, trail);
//       S->Data.Open = open;
//       goto next alternative;
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/Function.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;
using analysis::Attempt;

Cursor Emitter::emit(ExprRef E, Cursor C, Block Fail) {
  ++NumEmitted;
  switch (E->K) {
  case Kind::Literal:
    return emitLiteral(E, C, Fail);
  case Kind::Byte:
    return emitByte(E->bytes(), C, Fail);
  case Kind::Word:
    return emitWord(E, C, Fail);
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
  case Kind::Scope:
    return emitScope(E, C, Fail);
  case Kind::Node:
    return E->isLeafRun() ? emitLeaves(E, C, Fail) : emitNode(E, C, Fail);
  case Kind::Group:
    return emitGroup(E, C, Fail);
  case Kind::Wrap:
    emitWrap(E, C.Pos);
    return C;
  case Kind::Probe:
    emitProbe(E, C.Pos);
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
  std::size_t Done = 0;
  for (std::size_t PieceEnd : partition(Elements)) {
    std::span Piece = Elements.subspan(Done, PieceEnd - Done);
    C = emitApart(Piece, C, Fail, [&](Cursor Start, Block Failed) {
      return emitAll(Piece, Start, Failed);
    });
    Done = PieceEnd;
  }
  for (ExprRef Element : Elements.subspan(Done))
    C = emit(Element, C, Fail);
  return C;
}

Cursor Emitter::emitBracketed(Cursor C, Block Fail, Matcher Body,
                              llvm::function_ref<void()> Leave) {
  Block Failed = block();
  C = Body(C, Failed);
  Leave();
  llvm::IRBuilderBase::InsertPointGuard Back(B);
  B.SetInsertPoint(Failed);
  if (Failed->use_empty()) {
    B.CreateUnreachable();
    return C;
  }
  Leave();
  B.CreateBr(Fail);
  return C;
}

//===--- Backing up -------------------------------------------------------===//

/// Mirrors the constructor of Registers, and Store::open.
Emitter::Saved Emitter::save(Effects Which) {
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
  if (!(Which & effect::Store))
    return Before;

  Before.Open = get(METAJIT_FIELD(Data.Open));
  set(METAJIT_FIELD(Data.Open), B.CreateAdd(Before.Open, word(1)));
  Before.Trail = get(METAJIT_FIELD(Data.Trail.Size));
  return Before;
}

/// Mirrors Registers::restore, and Store::close after an undo. If this was the
/// last mark, the undo has emptied the trail already.
void Emitter::restore(const Saved &Before) {
  for (auto [Field, Old] : Before.Registers)
    set(Field, Old);
  if (!Before.Open)
    return;
  when(B.CreateICmpNE(get(METAJIT_FIELD(Data.Trail.Size)), Before.Trail),
       [&] { callRarely("undo", {Before.Trail}); });
  set(METAJIT_FIELD(Data.Open), Before.Open);
}

/// Mirrors Store::close.
void Emitter::release(const Saved &Before) {
  if (!Before.Open)
    return;
  set(METAJIT_FIELD(Data.Open), Before.Open);
  when(
      B.CreateIsNull(Before.Open),
      [&] { set(METAJIT_FIELD(Data.Trail.Size), word(0)); }, Even);
}

Cursor Emitter::emitAttempt(const Attempt &A, Cursor C, Block Fail) {
  if (A.Peek)
    C = emitWord(A.Peek, C, Fail);
  Block Undo = A.Saves ? block() : Fail;
  Saved Before = save(A.Saves);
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
  std::vector<Attempt> Attempts = P.attempts(E);
  auto Choose = [&](Cursor Start, Block Failed) {
    return emitAlternatives(E, 0, Attempts, Start, Failed);
  };
  if (!E->has(CutScope))
    return Choose(C, Fail);
  // State::Cut belongs to the innermost choice that can be cut. So this one
  // starts it afresh, and puts back that of the outer choice on each way out.
  llvm::Value *OuterCut = get(METAJIT_FIELD(Cut));
  set(METAJIT_FIELD(Cut), word(0));
  return emitBracketed(C, Fail, Choose,
                       [&] { set(METAJIT_FIELD(Cut), OuterCut); });
}

Cursor Emitter::emitAlternatives(ExprRef E, std::size_t First,
                                 std::span<const Attempt> Attempts, Cursor C,
                                 Block Fail) {
  /// One alternative, or several that have a function to themselves.
  struct Arm {
    std::size_t First, Count;
    /// The next bytes that allow it, and those among them that some jump takes
    /// to it. An earlier arm that cannot fail keeps its bytes from this one.
    ByteSet Guard, Reached;
    Block Start = nullptr;
  };
  std::span Ops(E->Ops);
  std::vector<std::size_t> Ends =
      partition(Ops.subspan(First, Attempts.size()));
  std::vector<Arm> Arms;
  for (std::size_t I = 0; I < Attempts.size(); ++I) {
    if (Ends.empty() || !I || I == Ends[Arms.size() - 1])
      Arms.push_back({I, 0});
    ++Arms.back().Count;
    Arms.back().Guard |=
        E->guards().empty() ? anything() : E->guards()[First + I];
  }

  // Sends each of the bytes Left to the first arm from Next on that allows it.
  // All jumps go forward, so Reached is complete when an arm is emitted, and
  // an arm that nothing leads to is not emitted at all.
  auto RoutesFrom = [&](std::size_t Next, ByteSet Left) {
    Routes To;
    for (; Next < Arms.size() && Left.any(); ++Next) {
      Arm &A = Arms[Next];
      ByteSet Taken = Left & A.Guard;
      if (Taken.none())
        continue;
      if (!A.Start)
        A.Start = block();
      A.Reached |= Taken;
      To.emplace_back(Taken, A.Start);
      Left &= ~Taken;
    }
    if (Left.any() || To.empty())
      To.emplace_back(Left, Fail);
    return To;
  };
  // The byte is read only if some guard needs it.
  if (std::ranges::any_of(Arms, [&](const Arm &A) {
        return !isSubset(C.Known, A.Guard) && (C.Known & A.Guard).any();
      }))
    peek(C);
  // Where several alternatives ask for the word, it is looked up for all.
  auto TestsWord = [&](const Arm &A) {
    std::span Elements = elementsOf(Ops[First + A.First]);
    return A.Count == 1 && !Elements.empty() && Elements[0]->is(Kind::Word);
  };
  if (std::ranges::count_if(Arms, TestsWord) > 1)
    peekWord(C);
  route(RoutesFrom(0, C.Known), C);

  Join Matched(*this);
  for (std::size_t I = 0; I < Arms.size(); ++I) {
    const Arm &A = Arms[I];
    if (!A.Start)
      continue;
    auto Try = [&](Cursor Start, Block Failed) {
      return A.Count == 1 ? emitAttempt(E, First + A.First, Attempts[A.First],
                                        Start, Failed)
                          : emitAlternatives(E, First + A.First,
                                             Attempts.subspan(A.First, A.Count),
                                             Start, Failed);
    };
    Cursor Here = C;
    Here.Known = A.Reached;
    Block Failed = block();
    B.SetInsertPoint(A.Start);
    Matched.add(Ends.empty() ? Try(Here, Failed)
                             : emitApart(Ops.subspan(First + A.First, A.Count),
                                         Here, Failed, Try));
    B.SetInsertPoint(Failed);
    if (Failed->use_empty()) {
      B.CreateUnreachable();
      continue;
    }
    if (E->has(CutScope))
      require(B.CreateIsNull(get(METAJIT_FIELD(Cut))), Fail);
    route(RoutesFrom(I + 1, Here.Known), Here);
  }
  return Matched.finish();
}

/// Mirrors the test of Machine::tick.
llvm::Value *Emitter::burnFuel() {
  llvm::Value *Left = B.CreateSub(get(METAJIT_FIELD(Fuel)), word(1));
  set(METAJIT_FIELD(Fuel), Left);
  return B.CreateICmpSLT(Left, word(0));
}

// Each line is left out where the loop does not need it:
//
//   for (count = 0; count < Max && byte in Guard; ++count) {
//     after = the round, or else break;     // `goto fail` if the loop Commits.
//     if (after == pos) emptyRound(S, pos); // `goto ended` with EndsIfEmpty.
//     else if (--S->Fuel < 0) poll(S, after, 1);
//     pos = after; byte = peek(pos);
//   }
//   if (count < Min) goto fail;
// ended:
//
// A loop that \p Resumes has had its Min rounds on the interpreter.
Cursor Emitter::emitRepeat(ExprRef E, Cursor C, Block Fail, bool Resumes) {
  const std::uint32_t Min = Resumes ? 0 : E->Min;
  ByteSet Guard = E->guards().empty() ? anything() : E->guards()[0];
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
  llvm::PHINode *Count = Min || !E->isLoop() ? Carry(word(0)) : nullptr;

  Join Done(*this);
  // A block that leaves the loop, at the start of the current round.
  auto Exit = [&](const ByteSet &Known) {
    llvm::IRBuilderBase::InsertPointGuard Back(B);
    Block Way = block();
    B.SetInsertPoint(Way);
    Done.add({Pos, Byte, Known});
    return Way;
  };
  if (!E->isLoop())
    require(B.CreateICmpULT(Count, word(E->Max)), Exit(anything()));
  Cursor Round{Pos, Byte};
  if (CarriesByte)
    test(Guard, Round, Exit(~Guard));
  Round = emitAttempt(E, 0, P.attempts(E)[0], Round,
                      E->has(Commits) ? Fail : Exit(Guard));

  auto Tick = [&] {
    if (P.burnsFuel(E))
      when(burnFuel(), [&] { callRarely("poll", {Round.Pos, word(1)}); });
  };
  Join Ended(*this);
  if (!P[E->operand()].Nullable) {
    Tick();
  } else if (!E->has(EndsIfEmpty)) {
    fastOr(B.CreateICmpNE(Round.Pos, Pos), Tick, "emptyRound", {Pos});
  } else {
    Block Empty = block(), Next = block();
    branch(B.CreateICmpNE(Round.Pos, Pos), Next, Empty, Likely);
    B.SetInsertPoint(Empty);
    Ended.add({Pos, Byte});
    B.SetInsertPoint(Next);
    Tick();
  }
  if (CarriesByte) {
    peek(Round);
    Byte->addIncoming(Round.Byte, B.GetInsertBlock());
  }
  Pos->addIncoming(Round.Pos, B.GetInsertBlock());
  if (Count)
    Count->addIncoming(B.CreateAdd(Count, word(1)), B.GetInsertBlock());
  B.CreateBr(Head);

  C = Done.finish();
  if (Min)
    require(B.CreateICmpUGE(Count, word(Min)), Fail);
  Ended.add(C);
  return Ended.finish();
}

// A lookahead at one byte is a test, and what it finds stays known: after
// `!'"'` a class need not rule out the quote again.
Cursor Emitter::emitLookahead(ExprRef E, Cursor C, Block Fail) {
  bool Holds = E->is(Kind::And);
  if (ExprRef Class = E->operand(); Class->is(Kind::Byte)) {
    test(Holds ? Class->bytes() : ~Class->bytes(), C, Fail);
    return C;
  }
  Saved Before = save(P.attempts(E)[0].Saves);
  Block Failed = block(), Next = block();
  emit(E->operand(), C, Failed);
  restore(Before);
  B.CreateBr(Holds ? Next : Fail);
  B.SetInsertPoint(Failed);
  restore(Before);
  B.CreateBr(Holds ? Fail : Next);
  B.SetInsertPoint(Next);
  return C;
}

// Each state that can be reached is a block, with a phi for its position, and
// each edge is a jump. Every cycle has an edge that goes to the same state or
// an earlier one, so it is enough to count steps on those. If it
// \p Resumes, it starts with a switch to the state that the interpreter was in.
Cursor Emitter::emitFlow(ExprRef E, Cursor C, Block Fail, bool Resumes) {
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
    if (To <= From && !E->has(Finite))
      callRarely("emptyRound", {Pos});
    Entries[To]->addIncoming(Pos, B.GetInsertBlock());
    B.CreateBr(Entries[To]->getParent());
  };

  if (Resumes) {
    Block First = block();
    llvm::SwitchInst *Switch =
        B.CreateSwitch(get(METAJIT_FIELD(Selector)), First);
    for (std::uint32_t At = 1; At < E->Ops.size(); ++At) {
      B.SetInsertPoint(block());
      Switch->addCase(B.getInt64(At), B.GetInsertBlock());
      Go(-1, At, C.Pos);
    }
    B.SetInsertPoint(First);
  }
  Go(-1, 0, C.Pos);
  std::vector<Attempt> Attempts = P.attempts(E);
  for (std::size_t Next = 0; Next < Work.size(); ++Next) {
    std::uint32_t At = Work[Next];
    const FlowEdges &Edges = E->edges()[At];
    B.SetInsertPoint(Entries[At]->getParent());
    Block Failed = block();
    auto Try = [&](Cursor Start, Block Else) {
      return emitAttempt(Attempts[At], Start, Else);
    };
    llvm::Value *After =
        (E->Size > P.M.Sizes.MaxFunction
             ? emitApart({&E->Ops[At], 1}, {Entries[At]}, Failed, Try)
             : Try({Entries[At]}, Failed))
            .Pos;

    // The cases of the switch that go to one state share a block.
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
