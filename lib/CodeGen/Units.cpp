//===- Units.cpp - A whole program, or some parts of it -------------------===//
//
// Each part that is wanted becomes a function. One that is not is called
// through State::Parts, which leads to the interpreter until another unit has
// it.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/CodeGen.h"
#include "CodeGen/Emitter.h"
#include "Support/Text.h"

#include "llvm/IR/Module.h"

#include <numeric>

using namespace metajit;
using namespace metajit::codegen;
using analysis::Part;
using analysis::PartId;

std::size_t Emitter::sizeOf(std::span<const ExprRef> Ops) const {
  std::size_t Size = 0;
  for (ExprRef Op : Ops)
    Size += LeftOut.empty()        ? Op->Size
            : LeftOut.contains(Op) ? 1
                                   : 1 + sizeOf(Op->Ops);
  return Size;
}

Cursor Emitter::callPart(PartId Id, Cursor C) {
  if (P[P.Parts[Id].body()].Does & effect::Wraps)
    passGroup();
  if (Functions[Id])
    return callRule(Functions[Id], C);
  peek(C);
  llvm::LoadInst *Body = B.CreateAlignedLoad(
      Ptr, plus(getPointer(METAJIT_FIELD(Parts)), Id * sizeof(PartBody)),
      llvm::Align(alignof(PartBody)));
  Body->setAtomic(llvm::AtomicOrdering::Acquire);
  auto *Type = llvm::FunctionType::get(llvm::StructType::get(Ptr, I64),
                                       {Ptr, Ptr, I64, I64, I64}, false);
  return unpack(B.CreateCall(Type, Body, {S, C.Pos, Depth, C.Byte, word(Id)}));
}

void Emitter::emitPart(PartId Id) {
  const Part &Made = P.Parts[Id];
  ExprRef Body = Made.body();
  std::size_t Size = 1 + sizeOf(Body->Ops);
  IsSplit = Size > P.M.Sizes.MaxFunction;
  IsCompact = P.size() > P.M.Sizes.MaxUnshared &&
              (P.polls(Made.Owner) || Size > P.M.Sizes.MaxInlined);
  Tails.clear();
  // An attempt may have to undo something after its last call.
  findTails(Body, Made.Kind == Part::Rule);
  auto Match = [&](Cursor C, Block Fail) {
    if (Made.Kind == Part::Loop)
      return Body->isLoop() ? emitRepeat(Body, C, Fail, /*Resumes=*/true)
                            : emitFlow(Body, C, Fail, /*Resumes=*/true);
    if (Made.Kind == Part::Attempt) {
      analysis::Attempt Whole = P.attempts(Made.E)[Made.Index];
      Whole.Peek = nullptr;
      Whole.Part = analysis::NoPart;
      return emitAttempt(Whole, C, Fail);
    }
    if (P.polls(Id)) {
      Depth = B.CreateSub(Depth, word(1));
      Block Poll = block(), Next = block();
      require(B.CreateIsNotNull(Depth), Poll, Likely);
      branch(burnFuel(), Poll, Next, Unlikely);
      B.SetInsertPoint(Poll);
      callRarely("poll", {C.Pos, Depth});
      B.CreateBr(Next);
      B.SetInsertPoint(Next);
    }
    return emit(Body, C, Fail);
  };
  emitMatching(Functions[Id], anything(), Match, P[Body].Does);
}

void Emitter::emitExports(std::span<const PartId> Roots) {
  llvm::StructType *Type = llvm::StructType::get(I64, Ptr);
  std::vector<llvm::Constant *> All;
  for (PartId Id : Roots)
    All.push_back(
        llvm::ConstantStruct::get(Type, B.getInt64(Id), Functions[Id]));
  All.push_back(llvm::Constant::getNullValue(Type));
  llvm::ArrayType *Array = llvm::ArrayType::get(Type, All.size());
  new llvm::GlobalVariable(Out, Array, true, llvm::GlobalValue::ExternalLinkage,
                           llvm::ConstantArray::get(Array, All), ExportsName);
}

void Emitter::emitModule() {
  std::vector<PartId> Roots(P.M.Rules.size());
  std::iota(Roots.begin(), Roots.end(), 0);
  if (Wanted)
    Roots = Wanted->Roots;
  for (PartId Id = 0; Wanted && Id < P.Parts.size(); ++Id)
    if (Wanted->IsLeftOut[Id])
      LeftOut.insert(P.Parts[Id].body());

  Functions.resize(P.Parts.size());
  for (PartId Id : Roots) {
    constexpr const char *Suffixes[] = {"", ".attempt", ".loop"};
    Functions[Id] =
        addRuleFunction("rule." + printable(P.M.Rules[P.Parts[Id].Owner].Name) +
                        Suffixes[P.Parts[Id].Kind]);
  }
  for (PartId Id : Roots)
    emitPart(Id);
  if (!Wanted) {
    llvm::Function *Entry = ruleBody(P.M.Entry);
    Entry->setName(EntryName);
    Entry->setLinkage(llvm::Function::ExternalLinkage);
  }
  emitExports(Roots);
  emitTables();
}

void codegen::generate(const analysis::Program &P, const analysis::Unit *Wanted,
                       unsigned VectorBytes, llvm::Module &Into) {
  Emitter(P, Wanted, VectorBytes, Into).emitModule();
}
