//===- Emitter.cpp - Functions, blocks and calls of the runtime -----------===//
//
// These are the pieces that the other files build on. The code must hold no
// address of this process, so that it can be cached or linked into a program.
// So it reaches the runtime through a table in State:
//
//   S->Functions[index of "push"](S, pos, stack, bits, sizeAndKind);
//
// A plain call may overwrite most registers. LLVM would then keep the position
// and the byte elsewhere in all of the function, even if the call is on a path
// that hardly ever runs. So slow paths go through a *helper*: a small function
// of the module, emitted once, whose convention has it save what it uses.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"
#include "Support/Text.h"

#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"

#include <stdexcept>

using namespace metajit;
using namespace metajit::codegen;
using llvm::Function;

Emitter::Emitter(const analysis::Program &P, const analysis::Unit *Wanted,
                 unsigned VectorBytes, llvm::Module &Out)
    : P(P), Wanted(Wanted), VectorBytes(VectorBytes), Out(Out),
      B(Out.getContext()), Void(B.getVoidTy()), I8(B.getInt8Ty()),
      I32(B.getInt32Ty()), I64(B.getInt64Ty()), Ptr(B.getPtrTy()) {}

Function *Emitter::addFunction(const llvm::Twine &Name,
                               llvm::FunctionType *Type) {
  Function *F = Function::Create(Type, Function::InternalLinkage, Name, Out);
  // Errors and limits leave by longjmp.
  F->setDoesNotThrow();
  // LLVM would join the loads of neighbouring words into one of a vector, which
  // stalls if they were just stored one by one.
  F->addFnAttr(llvm::Attribute::NoImplicitFloat);
  F->addDereferenceableParamAttr(0, sizeof(State));
  F->getArg(0)->setName("state");
  return F;
}

void Emitter::define(Function *F, llvm::function_ref<void()> EmitBody) {
  llvm::IRBuilderBase::InsertPointGuard Back(B);
  auto Outer = std::tuple(S, Depth, GroupFirst, GroupStart,
                          std::exchange(NumEmitted, 0));
  B.SetInsertPoint(llvm::BasicBlock::Create(B.getContext(), "", F));
  S = F->getArg(0);
  EmitBody();
  // Some of LLVM's passes take quadratic time on a huge function. One gets here
  // only if Splitting.cpp cannot cut it up, as with a long Flow.
  if (NumEmitted > P.M.Sizes.MaxOptimized) {
    F->addFnAttr(llvm::Attribute::OptimizeNone);
    F->addFnAttr(llvm::Attribute::NoInline);
  }
  std::tie(S, Depth, GroupFirst, GroupStart, NumEmitted) = Outer;
}

Function *Emitter::addRuleFunction(const llvm::Twine &Name) {
  Function *F =
      addFunction(Name, llvm::FunctionType::get(llvm::StructType::get(Ptr, I64),
                                                {Ptr, Ptr, I64, I64}, false));
  F->getArg(1)->setName("pos");
  F->getArg(2)->setName("depth");
  F->getArg(3)->setName("byte");
  return F;
}

Function *Emitter::ruleBody(ir::RuleId Id) {
  Function *&F = Bodies[Id];
  if (F)
    return F;
  F = addFunction("body." + printable(P.M.Rules[Id].Name),
                  llvm::FunctionType::get(Ptr, {Ptr, Ptr, I64, I32}, false));
  define(F, [&] {
    Depth = F->getArg(2);
    B.CreateRet(callPart(Id, {F->getArg(1)}).Pos);
  });
  return F;
}

Cursor Emitter::callRule(Function *F, Cursor C) {
  peek(C);
  return unpack(B.CreateCall(F, {S, C.Pos, Depth, C.Byte}));
}

void Emitter::returnCursor(Cursor C) {
  peek(C);
  llvm::Value *Both[] = {C.Pos, C.Byte};
  B.CreateAggregateRet(Both, 2);
}

Cursor Emitter::unpack(llvm::Value *Both) {
  return {B.CreateExtractValue(Both, 0), B.CreateExtractValue(Both, 1)};
}

void Emitter::emitMatching(Function *F, const ByteSet &Known, Matcher Body,
                           Effects Does) {
  define(F, [&] {
    Depth = F->getArg(2);
    // The group of those wraps began in a caller; see passGroup().
    if (Does & effect::Wraps) {
      auto Half = [&](std::size_t Field) {
        return B.CreateZExt(load(I32, plus(S, Field)), I64);
      };
      GroupFirst = Half(METAJIT_FIELD(Group.First));
      GroupStart = plus(inputBegin(), Half(METAJIT_FIELD(Group.Start)));
    }
    Block Fail = block();
    returnCursor(Body({F->getArg(1), F->getArg(3), Known}, Fail));
    B.SetInsertPoint(Fail);
    returnCursor(
        {llvm::ConstantPointerNull::get(Ptr), llvm::UndefValue::get(I64)});
  });
}

Block Emitter::block() {
  return llvm::BasicBlock::Create(B.getContext(), "",
                                  B.GetInsertBlock()->getParent());
}

Cursor Emitter::unreachable() {
  B.SetInsertPoint(block());
  return {llvm::PoisonValue::get(Ptr), llvm::PoisonValue::get(I64), {}};
}

void Emitter::branch(llvm::Value *If, Block Then, Block Else, Odds Chance) {
  if (auto *Fixed = llvm::dyn_cast<llvm::ConstantInt>(If)) {
    B.CreateBr(Fixed->isOne() ? Then : Else);
    return;
  }
  llvm::MDBuilder Weights(B.getContext());
  B.CreateCondBr(If, Then, Else,
                 Chance == Likely     ? Weights.createLikelyBranchWeights()
                 : Chance == Unlikely ? Weights.createUnlikelyBranchWeights()
                                      : nullptr);
}

void Emitter::require(llvm::Value *If, Block Else, Odds Chance) {
  if (If == B.getTrue())
    return;
  Block Next = block();
  branch(If, Next, Else, Chance);
  B.SetInsertPoint(Next);
}

void Emitter::when(llvm::Value *If, llvm::function_ref<void()> Then,
                   Odds Chance) {
  Block Taken = block(), Next = block();
  branch(If, Taken, Next, Chance);
  B.SetInsertPoint(Taken);
  Then();
  B.CreateBr(Next);
  B.SetInsertPoint(Next);
}

llvm::Value *Emitter::plus(llvm::Value *Pointer, llvm::Value *Bytes) {
  return B.CreateInBoundsGEP(I8, Pointer, Bytes);
}

llvm::Value *Emitter::plus(llvm::Value *Pointer, std::uint64_t Bytes) {
  return Bytes ? plus(Pointer, word(Bytes)) : Pointer;
}

llvm::Value *Emitter::distance(llvm::Value *From, llvm::Value *To) {
  llvm::Value *High = B.CreatePtrToInt(To, I64);
  return B.CreateSub(High, B.CreatePtrToInt(From, I64));
}

llvm::Value *Emitter::offset(llvm::Value *Pos) {
  return B.CreateTrunc(distance(inputBegin(), Pos), I32);
}

llvm::Value *Emitter::load(llvm::Type *Type, llvm::Value *Pointer) {
  return B.CreateAlignedLoad(Type, Pointer, llvm::Align(1));
}

static llvm::FunctionType *typeFor(llvm::Type *Result,
                                   llvm::ArrayRef<llvm::Value *> Operands) {
  llvm::SmallVector<llvm::Type *> Types;
  for (llvm::Value *Operand : Operands)
    Types.push_back(Operand->getType());
  return llvm::FunctionType::get(Result, Types, false);
}

llvm::Value *Emitter::callRuntime(llvm::StringRef Name, llvm::Type *Result,
                                  llvm::ArrayRef<llvm::Value *> Operands) {
  llvm::SmallVector<llvm::Value *> All{S};
  All.append(Operands.begin(), Operands.end());
  std::size_t Index =
      std::ranges::find(abi::FunctionNames, std::string_view(Name)) -
      abi::FunctionNames;
  if (Index == std::size(abi::FunctionNames))
    throw std::logic_error("the runtime has no function " + Name.str());
  llvm::Value *Callee =
      getPointer(METAJIT_FIELD(Functions) + Index * sizeof(void *));
  Callee->setName("metajit." + Name);
  return B.CreateCall(typeFor(Result, All), Callee, All);
}

llvm::Value *
Emitter::callHelper(const std::string &Name, llvm::Type *Result,
                    llvm::ArrayRef<llvm::Value *> Operands,
                    llvm::function_ref<void(Function *)> EmitBody) {
  llvm::SmallVector<llvm::Value *> All{S};
  All.append(Operands.begin(), Operands.end());
  Function *F = Out.getFunction(Name);
  if (!F) {
    F = addFunction(Name, typeFor(Result, All));
    // FastISel knows only the usual convention.
    if (!isQuick())
      F->setCallingConv(llvm::CallingConv::PreserveMost);
    define(F, [&] { EmitBody(F); });
  }
  llvm::CallInst *Call = B.CreateCall(F, All);
  Call->setCallingConv(F->getCallingConv());
  return Call;
}

void Emitter::callRarely(llvm::StringRef Name,
                         llvm::ArrayRef<llvm::Value *> Operands) {
  callHelper(("rarely." + Name).str(), Void, Operands, [&](Function *F) {
    llvm::SmallVector<llvm::Value *> Passed;
    for (llvm::Argument &Operand : llvm::drop_begin(F->args()))
      Passed.push_back(&Operand);
    callRuntime(Name, Void, Passed);
    B.CreateRetVoid();
  });
}

void Emitter::fastOr(llvm::Value *If, llvm::function_ref<void()> Fast,
                     llvm::StringRef Slow,
                     llvm::ArrayRef<llvm::Value *> Operands) {
  Block Rare = block(), Next = block();
  require(If, Rare, Likely);
  Fast();
  B.CreateBr(Next);
  B.SetInsertPoint(Rare);
  callRarely(Slow, Operands);
  B.CreateBr(Next);
  B.SetInsertPoint(Next);
}

llvm::Constant *Emitter::constantText(std::string_view Text) {
  llvm::Constant *&Known = Texts[Text];
  if (!Known)
    Known = B.CreateGlobalString(Text, "text");
  return Known;
}

void Emitter::Join::add(const Cursor &C) {
  Incoming.emplace_back(Em.B.GetInsertBlock(), C);
  Em.B.CreateBr(Target);
}

Cursor Emitter::Join::finish() {
  // What follows nearly always looks at the next byte. If some paths have it,
  // the others read it now, so that those need not read it again.
  auto HasByte = [](const auto &Path) { return Path.second.Byte != nullptr; };
  if (std::ranges::any_of(Incoming, HasByte))
    for (auto &[From, C] : Incoming) {
      if (C.Byte)
        continue;
      From->getTerminator()->eraseFromParent();
      Em.B.SetInsertPoint(From);
      Em.peek(C);
      From = Em.B.GetInsertBlock();
      Em.B.CreateBr(Target);
    }
  Em.B.SetInsertPoint(Target);
  if (Incoming.empty())
    return {llvm::PoisonValue::get(Em.Ptr)};
  auto Merge = [this](llvm::Value *Cursor::*Member) -> llvm::Value * {
    llvm::Value *First = Incoming[0].second.*Member;
    bool Differs = false;
    for (const auto &[From, C] : Incoming) {
      if (!(C.*Member))
        return nullptr;
      Differs |= C.*Member != First;
    }
    if (!Differs)
      return First;
    llvm::PHINode *Phi = Em.B.CreatePHI(First->getType(), Incoming.size());
    for (const auto &[From, C] : Incoming)
      Phi->addIncoming(C.*Member, From);
    return Phi;
  };
  Cursor Merged{Merge(&Cursor::Pos), Merge(&Cursor::Byte), {}};
  for (const auto &[From, C] : Incoming)
    Merged.Known |= C.Known;
  return Merged;
}
