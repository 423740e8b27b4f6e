//===- Passes.cpp - What LLVM does with a module --------------------------===//
//
// The emitter leaves only empty blocks to clean up. More passes, or a higher
// level for the back end, take longer and give no faster code.
//
// A quick unit takes about a third of the time, and its code is about a
// twentieth slower. Half of the saving is FastISel, and half is passes that
// find little in such code. It keeps the register allocator and the layout of
// blocks, as without those the code is little better than half as fast.
//
//===----------------------------------------------------------------------===//

#include "JIT/Stages.h"

#include "llvm/CodeGen/TargetPassConfig.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/IR/Module.h"
#include "llvm/Pass.h"
#include "llvm/PassInfo.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/Transforms/Scalar.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::jit;

/// Each of these only makes code faster, or serves what a grammar never has.
/// A name that this LLVM or this target lacks does no harm.
static constexpr std::string_view NeedlessPasses[] = {
    // On LLVM IR.
    "basic-aa", "canon-freeze", "codegenprepare", "consthoist",
    "expand-large-div-rem", "expand-large-fp-convert", "expand-memcmp",
    "interleaved-access", "loop-reduce", "lower-constant-intrinsics",
    "mergeicmps", "partially-inline-libcalls", "replace-with-veclib",
    "scalarize-masked-mem-intrin", "scoped-noalias-aa", "tbaa", "tlshoist",
    "x86-partial-reduction",
    // Before registers are allocated. The allocator finds live ranges itself,
    // and "livevars" only lets the passes before it save a few copies.
    "dead-mi-elimination", "detect-dead-lanes", "early-ifcvt",
    "early-machinelicm", "early-tailduplication", "livevars", "lrshrink",
    "machine-combiner", "machine-cse", "machine-scheduler", "machine-sink",
    "opt-phis", "stack-coloring", "tilepreconfig", "x86-avoid-SFB",
    "x86-cf-opt", "x86-cmov-conversion", "x86-domain-reassignment",
    "x86-optimize-LEAs",
    // And after.
    "branch-folder", "break-false-deps", "livedebugvalues", "machine-cp",
    "machine-latecleanup", "machine-sanmd", "machinelicm", "post-RA-sched",
    "postra-machine-sink", "regallocscoringpass", "removeredundantdebugvalues",
    "shrink-wrap", "stack-frame-layout", "stack-slot-coloring",
    "tailduplication", "x86-execution-domain-fix", "x86-fixup-LEAs",
    "x86-fixup-bw-insts", "x86-fixup-inst-tuning", "x86-fixup-vector-constants",
    "x86-lvi-load"};

namespace {
/// LLVM's own switches for these passes are global, and so the host's too.
class Pipeline final : public llvm::legacy::PassManager {
public:
  explicit Pipeline(bool IsQuick) : IsQuick(IsQuick) {}

  void add(llvm::Pass *Next) override {
    // Otherwise the layout of blocks folds branches too, and then starts again.
    if (IsQuick && Next->getPassID() == &llvm::TargetPassConfig::ID)
      static_cast<llvm::TargetPassConfig *>(Next)->setEnableTailMerge(false);
    const llvm::PassInfo *Info = llvm::Pass::lookupPassInfo(Next->getPassID());
    if (IsQuick && Info &&
        std::ranges::count(NeedlessPasses,
                           std::string_view(Info->getPassArgument())))
      delete Next;
    else
      PassManager::add(Next);
  }

private:
  const bool IsQuick;
};
} // namespace

/// In place of SimplifyCFG, which would merge the returns. FastISel cannot take
/// the phi of a pair that this needs, and leaves each block before it to the
/// slow selector.
static void removeEmptyBlocks(llvm::Function &F) {
  llvm::EliminateUnreachableBlocks(F);
  for (llvm::BasicBlock &Each : llvm::make_early_inc_range(llvm::drop_begin(F)))
    if (!llvm::MergeBlockIntoPredecessor(&Each) &&
        llvm::isa<llvm::BranchInst>(*Each.getFirstNonPHIIt()) &&
        Each.getTerminator()->getNumSuccessors() == 1)
      llvm::TryToSimplifyUncondBranchFromEmptyBlock(&Each);
}

void jit::runPasses(llvm::TargetMachine &Machine, llvm::Module &Module,
                    Form Wanted, llvm::raw_pwrite_stream &Out) {
  const bool IsQuick = Wanted == Form::QuickObject;
  Pipeline Passes(IsQuick);
  if (IsQuick) {
    Machine.setFastISel(true);
    for (llvm::Function &F : Module)
      if (!F.empty())
        removeEmptyBlocks(F);
  } else {
    Passes.add(llvm::createCFGSimplificationPass());
  }
  if (Wanted != Form::LLVM &&
      Machine.addPassesToEmitFile(Passes, Out, nullptr,
                                  Wanted == Form::Assembly
                                      ? llvm::CodeGenFileType::AssemblyFile
                                      : llvm::CodeGenFileType::ObjectFile))
    throw Failure("LLVM cannot generate code for this machine");
  Passes.run(Module);
  if (Wanted == Form::LLVM)
    Module.print(Out, nullptr);
}
