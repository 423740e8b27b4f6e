//===- Units.cpp - A whole program, or some parts of it -------------------===//
//
// A whole program has a function for each rule. A unit has one for each of its
// roots, which are parts as in Analysis/Parts.h. It calls any other part
// through that part's PartLink, which leads to the interpreter until another
// unit has it:
//
//   link = imports[n];
//   after = (*link)(S, pos, depth, byte, link);
//
// The functions of one unit call each other directly. But after an edit, some
// may be out of date while their callers are not. So each starts by looking at
// its *detour*, which the loader sets to the part's link if it is:
//
//   if (detour = imports[m]) return (*detour)(S, pos, depth, byte, detour);
//
// The function for the rest of a loop needs none, as only the interpreter calls
// it.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/CodeGen.h"
#include "CodeGen/Emitter.h"
#include "Support/Text.h"

#include "llvm/IR/Module.h"
#include "llvm/TargetParser/Triple.h"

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

llvm::Value *Emitter::loadImport(llvm::Type *Type, Import Needed) {
  if (!ImportTable)
    ImportTable = new llvm::GlobalVariable(
        Out, I64, false, llvm::GlobalValue::ExternalLinkage, nullptr);
  unsigned Place =
      Imports.insert({std::bit_cast<std::uint64_t>(Needed), Imports.size()})
          .first->second;
  llvm::LoadInst *Load = B.CreateAlignedLoad(
      Type, B.CreateConstGEP1_64(I64, ImportTable, Place), llvm::Align(8));
  Load->setMetadata(llvm::LLVMContext::MD_invariant_load,
                    llvm::MDNode::get(B.getContext(), {}));
  return Load;
}

llvm::Value *Emitter::number(Import::KindType Kind, std::uint32_t Index) {
  Import Needed{Kind, Index};
  return Wanted ? loadImport(I64, Needed) : word(Needed.valueIn(P));
}

/// Defines the table, with each Import where its value is to go.
void Emitter::emitImports() {
  std::vector<std::uint64_t> All;
  for (auto [Bits, Place] : Imports)
    All.push_back(Bits);
  All.push_back(std::bit_cast<std::uint64_t>(Import()));
  llvm::Constant *Data = llvm::ConstantDataArray::get(B.getContext(), All);
  auto *Table = new llvm::GlobalVariable(Out, Data->getType(), false,
                                         llvm::GlobalValue::ExternalLinkage,
                                         Data, ImportsName);
  Table->setDSOLocal(true);
  Table->setExternallyInitialized(true);
  if (ImportTable) {
    ImportTable->replaceAllUsesWith(Table);
    ImportTable->eraseFromParent();
  }
}

llvm::CallInst *Emitter::callLink(llvm::Value *Link, Cursor C) {
  peek(C);
  llvm::LoadInst *Body =
      B.CreateAlignedLoad(Ptr, Link, llvm::Align(alignof(PartLink)));
  // FastISel takes no atomic load, and on x86 each load acquires.
  if (llvm::Triple(Out.getTargetTriple()).isX86())
    Body->setVolatile(true);
  else
    Body->setAtomic(llvm::AtomicOrdering::Acquire);
  auto *Type = llvm::FunctionType::get(llvm::StructType::get(Ptr, I64),
                                       {Ptr, Ptr, I64, I64, Ptr}, false);
  return B.CreateCall(Type, Body, {S, C.Pos, Depth, C.Byte, Link});
}

Cursor Emitter::callPart(PartId Id, Cursor C) {
  if (P[P.parts()[Id].body()].Does & effect::Wraps)
    passGroup();
  if (Functions[Id])
    return callRule(Functions[Id], C);
  return unpack(callLink(loadImport(Ptr, {Import::Link, Id}), C));
}

Cursor Emitter::emitAttempt(ExprRef E, std::size_t Index,
                            const analysis::Attempt &A, Cursor C, Block Fail) {
  PartId Id = Wanted ? P.parts().ofAttempt(E, Index) : analysis::NoPart;
  if (Id == analysis::NoPart || !Wanted->IsLeftOut[Id])
    return emitAttempt(A, C, Fail);
  if (A.Gate)
    testWord(A.Gate, C, Fail);
  C = callPart(Id, C);
  require(B.CreateIsNotNull(C.Pos), Fail);
  return C;
}

/// The RuleBody of every rule in a unit, which finds the link by the number.
llvm::Function *Emitter::anyRuleBody() {
  if (llvm::Function *Known = Out.getFunction("body"))
    return Known;
  llvm::Function *F = addFunction(
      "body", llvm::FunctionType::get(Ptr, {Ptr, Ptr, I64, I32}, false));
  define(F, [&] {
    Depth = F->getArg(2);
    llvm::Value *Link = B.CreateGEP(Ptr, loadImport(Ptr, {Import::Links}),
                                    B.CreateZExt(F->getArg(3), I64));
    B.CreateRet(unpack(callLink(Link, {F->getArg(1)})).Pos);
  });
  return F;
}

void Emitter::emitPart(PartId Id) {
  const Part &Made = P.parts()[Id];
  ExprRef Body = Made.body();
  std::size_t Size = 1 + sizeOf(Body->Ops);
  IsSplit = Size > P.M.Sizes.MaxFunction;
  IsCompact = P.size() > P.M.Sizes.MaxUnshared &&
              (P.polls(Made.Owner) || Size > P.M.Sizes.MaxInlined);
  Tails.clear();
  // Only a rule has tail calls. An attempt may have to undo something after its
  // last call.
  findTails(Body, Made.Kind == Part::Rule);
  auto Match = [&](Cursor C, Block Fail) {
    if (Made.Kind == Part::Loop)
      return Body->isLoop() ? emitRepeat(Body, C, Fail, /*Resumes=*/true)
                            : emitFlow(Body, C, Fail, /*Resumes=*/true);
    if (Wanted) {
      llvm::Value *Detour = loadImport(Ptr, {Import::Detour, Id});
      Block Stale = block(), Next = block();
      branch(B.CreateIsNotNull(Detour), Stale, Next, Unlikely);
      B.SetInsertPoint(Stale);
      llvm::CallInst *Call = callLink(Detour, C);
      Call->setTailCall();
      B.CreateRet(Call);
      B.SetInsertPoint(Next);
    }
    if (Made.Kind == Part::Attempt) {
      // The caller has peeked at the word, in either engine.
      analysis::Attempt Whole = P.attempts(Made.E)[Made.Index];
      Whole.Peek = nullptr;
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
  for (PartId Id = 0; Wanted && Id < P.parts().size(); ++Id)
    if (Wanted->IsLeftOut[Id])
      LeftOut.insert(P.parts()[Id].body());

  Functions.resize(P.parts().size());
  for (PartId Id : Roots) {
    constexpr const char *Suffixes[] = {"", ".attempt", ".loop"};
    Functions[Id] = addRuleFunction(
        "rule." + printable(P.M.Rules[P.parts()[Id].Owner].Name) +
        Suffixes[P.parts()[Id].Kind]);
  }
  for (PartId Id : Roots)
    emitPart(Id);
  if (Wanted) {
    emitImports();
  } else {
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
