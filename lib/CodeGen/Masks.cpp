//===- Masks.cpp - From a vector of flags to a word -----------------------===//
//
// A comparison of vectors gives a flag for each byte. To find the first that is
// set, the flags are gathered as the bits of a word, whose trailing zeros are
// then counted.
//
// x86 gathers them with one instruction, which LLVM uses for a bitcast. NEON
// has none, and there that bitcast becomes a long sum across the vector. So for
// NEON these emit other sequences, which are quick there.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/IntrinsicsAArch64.h"
#include "llvm/IR/Module.h"
#include "llvm/TargetParser/Triple.h"

#include <numeric>

using namespace metajit;
using namespace metajit::codegen;

static bool hasNeon(const llvm::Module &M) {
  return llvm::Triple(M.getTargetTriple()).getArch() == llvm::Triple::aarch64;
}

static unsigned numFlags(const llvm::Value *Flags) {
  return llvm::cast<llvm::FixedVectorType>(Flags->getType())->getNumElements();
}

llvm::Value *Emitter::maskOf(llvm::Value *Flags) {
  const unsigned Count = numFlags(Flags);
  llvm::Type *Mask = B.getIntNTy(Count);
  if (!hasNeon(Out) || Count % 16)
    return B.CreateZExt(B.CreateBitCast(Flags, Mask), I64);

  // Each byte keeps the bit that it is to have in its byte of the mask. Three
  // rounds of adding neighbours then make one byte of each eight.
  auto *Vector = llvm::FixedVectorType::get(I8, 16);
  const std::uint8_t Bits[] = {1, 2, 4, 8, 16, 32, 64, 128,
                               1, 2, 4, 8, 16, 32, 64, 128};
  llvm::SmallVector<llvm::Value *> Sums;
  for (unsigned First = 0; First < Count; First += 16) {
    int Lanes[16];
    std::iota(std::begin(Lanes), std::end(Lanes), First);
    llvm::Value *Some = B.CreateShuffleVector(Flags, Lanes);
    Sums.push_back(
        B.CreateAnd(B.CreateSExt(Some, Vector),
                    llvm::ConstantDataVector::get(B.getContext(), Bits)));
  }
  for (unsigned Round = 0; Round < 3; ++Round) {
    llvm::SmallVector<llvm::Value *> Fewer;
    for (std::size_t I = 0; I < Sums.size(); I += 2)
      Fewer.push_back(
          B.CreateIntrinsic(Vector, llvm::Intrinsic::aarch64_neon_addp,
                            {Sums[I], Sums[std::min(I + 1, Sums.size() - 1)]}));
    Sums = Fewer;
  }
  llvm::Value *Masks =
      B.CreateBitCast(Sums[0], llvm::FixedVectorType::get(Mask, 128 / Count));
  return B.CreateZExt(B.CreateExtractElement(Masks, std::uint64_t(0)), I64);
}

llvm::Value *Emitter::firstFlag(llvm::Value *Flags, Block None) {
  const bool InNibbles = hasNeon(Out) && numFlags(Flags) == 16;
  llvm::Value *Mask = nullptr;
  if (InNibbles) {
    // Shifting each pair of bytes right by four and keeping the low byte leaves
    // a nibble for each flag. That is the one instruction `shrn`.
    llvm::Value *Pairs =
        B.CreateBitCast(B.CreateSExt(Flags, llvm::FixedVectorType::get(I8, 16)),
                        llvm::FixedVectorType::get(B.getInt16Ty(), 8));
    Mask = B.CreateBitCast(B.CreateTrunc(B.CreateLShr(Pairs, 4),
                                         llvm::FixedVectorType::get(I8, 8)),
                           I64);
  } else {
    Mask = maskOf(Flags);
  }
  require(B.CreateIsNotNull(Mask), None);
  llvm::Value *Bit =
      B.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, Mask, B.getTrue());
  return InNibbles ? B.CreateLShr(Bit, 2) : Bit;
}
