//===- Actions.cpp - Values, output, spans and probes ---------------------===//
//
// A Value is held in two registers, as a ValuePair. Text is never copied to
// make one: a capture is the position where it began, and a length. Assigning
// to a slot and writing short text are inline. Stacks, growing a buffer and
// every error are left to the runtime.
//
// So where the `forward` pass has handed a token straight to the output, as in
// `.ID .OUT(*)`, the write is:
//
//   if (size <= 32 && 32 bytes can be read at text && the output has room) {
//     copy all 32 bytes to S->Out.Text.Data + S->Out.Text.Size;
//     S->Out.Text.Size += size;
//   } else {
//     write(S, pos, text, size | Text << 32);
//   }
//
// The bytes beyond `size` are overwritten by whatever is written next. Any
// action with an Operation is a call, unless Numbers.cpp has a way around it:
//
//   S->Args[0] = first source;  S->Args[1] = ...;
//   pos = operate(S, pos, index of the operation);  if (!pos) goto fail;
//   each target = S->Args[0];
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/Function.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;

/// The second word of a Value.
static std::uint64_t sizeAndKind(Value V) {
  return std::bit_cast<std::array<std::uint64_t, 2>>(V)[1];
}
static_assert(std::endian::native == std::endian::little,
              "generated code packs a size below a kind, and From below To");

llvm::Value *Emitter::slotAt(llvm::Value *Index) {
  return plus(getPointer(METAJIT_FIELD(Data.Slots.Data)),
              B.CreateMul(Index, word(sizeof(Value))));
}

ValuePair Emitter::loadValue(llvm::Value *Pointer) {
  return {load(I64, Pointer), load(I64, plus(Pointer, 8))};
}

void Emitter::storeValue(ValuePair V, llvm::Value *Pointer) {
  B.CreateStore(V.Bits, Pointer);
  B.CreateStore(V.SizeAndKind, plus(Pointer, 8));
}

static std::size_t placeOfLocal(const Operand &Local) {
  return METAJIT_FIELD(Locals) + Local.Index * sizeof(Value);
}

ValuePair Emitter::read(const Operand &Source, llvm::Value *Pos) {
  if (Source.Kind == Operand::Constant) {
    Value V = Value::constant(Source.Text);
    return {V.Kind == ValueKind::Text
                ? B.CreatePtrToInt(constantText(Source.Text), I64)
                : word(V.Bits),
            word(sizeAndKind(V))};
  }
  if (Source.Kind == Operand::Local)
    return IsSplit ? loadValue(plus(S, placeOfLocal(Source)))
                   : Locals[Source.Index];
  if (Source.Kind == Operand::Slot)
    return loadValue(slotAt(number(Import::Slot, Source.Index)));
  llvm::Type *Pair = llvm::StructType::get(I64, I64);
  llvm::Value *Both =
      Source.Kind == Operand::Stack
          ? callRuntime("pop", Pair, {Pos, word(Source.Index)})
          : callRuntime("peek", Pair,
                        {Pos, word(Source.Index), word(Source.Depth)});
  return {B.CreateExtractValue(Both, 0), B.CreateExtractValue(Both, 1)};
}

/// Mirrors Store::set, while the trail has room.
void Emitter::assignInline(llvm::Value *Index, ValuePair V, llvm::Value *Pos) {
  llvm::Value *Logged = get(METAJIT_FIELD(Data.Trail.Size));
  auto Assign = [&] {
    llvm::Value *Place = slotAt(Index);
    // To save a branch, the entry is written past the end of the trail in any
    // case. The trail grows to hold it only if a mark is open.
    llvm::Value *Entry = plus(getPointer(METAJIT_FIELD(Data.Trail.Data)),
                              B.CreateMul(Logged, word(sizeof(Change))));
    B.CreateStore(B.CreateOr(B.CreateShl(Index, 32), Change::Set), Entry);
    storeValue(loadValue(Place), plus(Entry, offsetof(Change, Held)));
    llvm::Value *Counts = B.CreateIsNotNull(get(METAJIT_FIELD(Data.Open)));
    set(METAJIT_FIELD(Data.Trail.Size),
        B.CreateAdd(Logged, B.CreateZExt(Counts, I64)));
    storeValue(V, Place);
  };
  fastOr(B.CreateICmpNE(Logged, get(METAJIT_FIELD(Data.Trail.Capacity))),
         Assign, "set", {Pos, Index, V.Bits, V.SizeAndKind});
}

void Emitter::assign(std::uint32_t Slot, ValuePair V, llvm::Value *Pos) {
  llvm::Value *Index = number(Import::Slot, Slot);
  if (!IsCompact)
    return assignInline(Index, V, Pos);
  callHelper("assign", Void, {Pos, Index, V.Bits, V.SizeAndKind},
             [&](llvm::Function *F) {
               assignInline(F->getArg(2), {F->getArg(3), F->getArg(4)},
                            F->getArg(1));
               B.CreateRetVoid();
             });
}

/// Mirrors Output::write for the \p Size bytes at \p Text. A short text is
/// copied as one vector, whatever its length, if it \p IsPadded so that a
/// vector can be read there.
void Emitter::copyOut(llvm::Value *Text, llvm::Value *Size,
                      llvm::Value *IsPadded, llvm::Value *Pos) {
  unsigned Width = State::MaxVector;
  if (auto *Fixed = llvm::dyn_cast<llvm::ConstantInt>(Size))
    Width = std::bit_ceil(std::min<std::uint64_t>(Fixed->getZExtValue(), 64));
  llvm::Value *Used = get(METAJIT_FIELD(Out.Text.Size));
  llvm::Value *IsShort = B.CreateICmpULE(B.CreateAdd(Used, word(Width)),
                                         get(METAJIT_FIELD(Out.Text.Capacity)));
  for (llvm::Value *Also : {B.CreateICmpULE(Size, word(Width)), IsPadded})
    if (Also != B.getTrue())
      IsShort = B.CreateAnd(IsShort, Also);
  fastOr(IsShort,
         [&] {
           llvm::Value *Bytes =
               load(llvm::FixedVectorType::get(I8, Width), Text);
           B.CreateAlignedStore(
               Bytes, plus(getPointer(METAJIT_FIELD(Out.Text.Data)), Used),
               llvm::Align(1));
           set(METAJIT_FIELD(Out.Text.Size), B.CreateAdd(Used, Size));
         },
         "write",
         {Pos, B.CreatePtrToInt(Text, I64),
          B.CreateOr(Size, sizeAndKind(Value::text({})))});
}

void Emitter::write(ValuePair V, llvm::Value *Pos) {
  if (!V.InputSize || IsCompact) {
    callRuntime("write", Void, {Pos, V.Bits, V.SizeAndKind});
    return;
  }
  llvm::Value *Text = B.CreateIntToPtr(V.Bits, Ptr);
  copyOut(Text, V.InputSize, hasRoom(Text), Pos);
}

void Emitter::writeConstant(std::string_view Text, llvm::Value *Pos) {
  if (Text.empty())
    return;
  std::string Padded(Text);
  Padded.resize(std::max(std::bit_ceil(Text.size()), State::MaxVector));
  if (!IsCompact)
    return copyOut(constantText(Padded), word(Text.size()), B.getTrue(), Pos);
  callHelper("write.constant", Void,
             {constantText(Padded), word(Text.size()), Pos},
             [&](llvm::Function *F) {
               copyOut(F->getArg(1), F->getArg(2), B.getTrue(), F->getArg(3));
               B.CreateRetVoid();
             });
}

void Emitter::deliver(ExprRef E, ValuePair V, llvm::Value *Pos) {
  for (const Operand &Target : E->targets()) {
    if (Target.Kind == Operand::Slot)
      assign(Target.Index, V, Pos);
    else if (Target.Kind == Operand::Stack)
      callRuntime("push", Void,
                  {Pos, word(Target.Index), V.Bits, V.SizeAndKind});
    else if (Target.Kind == Operand::Local && IsSplit)
      storeValue(V, plus(S, placeOfLocal(Target)));
    else if (Target.Kind == Operand::Local)
      Locals[Target.Index] = V;
    else if (Target.Kind == Operand::Output)
      write(V, Pos);
    else
      set(METAJIT_FIELD(Selector), V.Bits);
  }
}

Cursor Emitter::emitAction(ExprRef E, Cursor C, Block Fail) {
  if (E->isConstantWrite()) {
    writeConstant(E->sources()[0].Text, C.Pos);
    return C;
  }
  if (!E->op()) {
    deliver(E, read(E->sources()[0], C.Pos), C.Pos);
    return C;
  }
  std::vector<ValuePair> Operands;
  for (const Operand &Source : E->sources())
    Operands.push_back(read(Source, C.Pos));
  const Traits &Is = E->op()->Is;
  // Where these two do the work inline, they go to Passed or stop in Computed.
  // They leave the builder on the path that calls the operation after all.
  Block Passed = compareNumbers(E, Operands, Fail);
  auto [Number, Computed] = compute(Is.Formula, Operands);
  llvm::Value *Args = getPointer(METAJIT_FIELD(Args));
  for (std::size_t I = 0; I < Operands.size(); ++I)
    storeValue(Operands[I], plus(Args, I * sizeof(Value)));
  llvm::Value *After = callRuntime(
      "operate", Ptr, {C.Pos, number(Import::Operation, P.operationOf(E))});
  if (Is.CanFail)
    require(B.CreateIsNotNull(After), Fail);
  if (Passed) {
    B.CreateBr(Passed);
    B.SetInsertPoint(Passed);
  }
  if (!Is.CanSucceed) {
    B.CreateUnreachable();
    return unreachable();
  }
  // If it cannot move, all that is known of the next byte still holds.
  if (Is.Consumes.any())
    C = {After};
  ValuePair Result{};
  if (!E->targets().empty() || Computed)
    Result = loadValue(getPointer(METAJIT_FIELD(Args)));
  if (Computed) {
    // An operation with a formula gives a number too, so only the bits differ.
    Block Operated = B.GetInsertBlock(), Done = block();
    B.CreateBr(Done);
    llvm::BranchInst::Create(Done, Computed);
    B.SetInsertPoint(Done);
    llvm::PHINode *Phi = B.CreatePHI(I64, 2);
    Phi->addIncoming(Number, Computed);
    Phi->addIncoming(Result.Bits, Operated);
    Result = {Phi, word(sizeAndKind(Value::number(0)))};
  }
  deliver(E, Result, C.Pos);
  return C;
}

//===--- Spans ------------------------------------------------------------===//

/// Mirrors State::trim, on offsets. A null \p Start is that of the input.
llvm::Value *Emitter::trimmedEnd(llvm::Value *Start, llvm::Value *Stop) {
  llvm::Value *Skipped = get(METAJIT_FIELD(Skipped));
  llvm::Value *From = B.CreateTrunc(Skipped, I32);
  llvm::Value *To = B.CreateTrunc(B.CreateLShr(Skipped, 32), I32);
  if (Start)
    From = B.CreateBinaryIntrinsic(llvm::Intrinsic::umax, Start, From);
  return B.CreateSelect(B.CreateICmpEQ(Stop, To), From, Stop);
}

/// Mirrors Value::text, in how it packs the size and the kind.
Cursor Emitter::emitCapture(ExprRef E, Cursor C, Block Fail) {
  Cursor After = emit(E->operand(), C, Fail);
  llvm::Value *Size = distance(C.Pos, After.Pos);
  if (P[E].Does & effect::Skipped) {
    llvm::Value *Start = offset(C.Pos);
    Size = B.CreateZExt(
        B.CreateSub(trimmedEnd(Start, offset(After.Pos)), Start), I64);
  }
  deliver(E,
          {B.CreatePtrToInt(C.Pos, I64),
           B.CreateOr(Size, sizeAndKind(Value::text({}))), Size},
          After.Pos);
  return After;
}

// Records what was skipped in State::Skipped, so that the spans that end here
// can leave it out. A skip that follows another extends it:
//
//   if (byte in the first bytes of the operand) {
//     after = the operand;
//     if (after != pos) S->Skipped = {trim(pos), after};
//   }
Cursor Emitter::emitSkip(ExprRef E, Cursor C, Block Fail) {
  Join Done(*this);
  Block Nothing = block();
  // Mostly there is nothing to skip, and so nothing to record.
  ByteSet Starts = P[E->operand()].Consume;
  peek(C);
  Cursor Before = C;
  test(Starts, C, Nothing);
  Cursor After = emit(E->operand(), C, Fail);
  when(
      E->operand()->isRun() ? B.getTrue() : B.CreateICmpNE(After.Pos, C.Pos),
      [&] {
        llvm::Value *From =
            B.CreateZExt(trimmedEnd(nullptr, offset(C.Pos)), I64);
        set(METAJIT_FIELD(Skipped),
            B.CreateOr(From,
                       B.CreateShl(distance(inputBegin(), After.Pos), 32)));
      },
      Even);
  Done.add(After);
  B.SetInsertPoint(Nothing);
  Done.add({Before.Pos, Before.Byte, Before.Known & ~Starts});
  return Done.finish();
}

//===--- Scopes and probes ------------------------------------------------===//

Cursor Emitter::emitScope(ExprRef E, Cursor C, Block Fail) {
  ValuePair Old = read(Operand::slot(E->Index), C.Pos);
  llvm::Value *Trail = get(METAJIT_FIELD(Data.Trail.Size));
  if (!E->sources().empty())
    assign(E->Index, read(E->sources()[0], C.Pos), C.Pos);
  auto Body = [&](Cursor Start, Block Failed) {
    return emit(E->operand(), Start, Failed);
  };
  return emitBracketed(C, Fail, Body, [&] {
    llvm::Value *Index = number(Import::Slot, E->Index);
    if (P[E].Does & effect::Store) {
      callRuntime("restore", Void,
                  {C.Pos, Index, Old.Bits, Old.SizeAndKind, Trail});
      return;
    }
    // The operand has changed nothing but this slot. With its old value back,
    // there is nothing left to undo, and the entries of the trail can go.
    storeValue(Old, slotAt(Index));
    set(METAJIT_FIELD(Data.Trail.Size), Trail);
  });
}

void Emitter::emitProbe(ExprRef E, llvm::Value *Pos) {
  llvm::Value *Offset =
      B.CreateMul(number(Import::Probe, E->Index), word(sizeof(const char *)));
  llvm::Value *Farthest =
      plus(getPointer(METAJIT_FIELD(ProbePositions)), Offset);
  llvm::Value *Old = load(Ptr, Farthest);
  B.CreateStore(B.CreateSelect(B.CreateICmpUGT(Pos, Old), Pos, Old), Farthest);
}
