//===- Compile.cpp - From a program to object code ------------------------===//

#include "CodeGen/CodeGen.h"
#include "JIT/Stages.h"
#include "Support/SystemMemory.h"
#include "metajit/System.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/TargetParser/Host.h"

using namespace metajit;
using namespace metajit::jit;

bool metajit::hasJit() { return true; }

static Target detectHost() {
  std::vector<std::string> Features;
  for (const auto &Feature : llvm::sys::getHostCPUFeatures())
    Features.push_back((Feature.second ? "+" : "-") + Feature.first().str());
  llvm::sort(Features);
  // AVX-512 is left off. It compares into mask registers, which takes longer,
  // and few runs of a class are as long as its 64 bytes.
  if (llvm::is_contained(Features, "+avx512f"))
    Features.push_back("-avx512f");
  return {llvm::sys::getHostCPUName().str(), llvm::join(Features, ",")};
}

Target jit::targetFor(const Settings &With) {
  static const Target Host = detectHost();
  Target For = With.Cpu.empty() ? Host : Target{With.Cpu, {}};
  For.KeepsFrames = With.ForPerf || With.ForGdb;
  return For;
}

/// \p Triple in the form that this version of LLVM takes.
static auto asArgument(const llvm::Triple &Triple) {
#if LLVM_VERSION_MAJOR >= 22
  return Triple;
#else
  return Triple.str();
#endif
}

[[gnu::weak]] void jit::registerOtherTargets() {}

std::unique_ptr<llvm::TargetMachine> jit::makeMachine(const Target &For) {
  // LLVM's registry has no lock, so all are registered before any is looked up.
  [[maybe_unused]] static const bool Failed = [] {
    registerOtherTargets();
    return llvm::InitializeNativeTarget() ||
           llvm::InitializeNativeTargetAsmPrinter();
  }();
  const auto Triple = asArgument(llvm::Triple(
      For.Triple.empty() ? llvm::sys::getProcessTriple() : For.Triple));
  std::string Error;
  const llvm::Target *Backend =
      llvm::TargetRegistry::lookupTarget(Triple, Error);
  if (!Backend)
    throw Failure("this program has no back end for '" + For.Triple + "'");
  // LLVM would print a warning for a name that it does not know.
  if (!std::unique_ptr<llvm::MCSubtargetInfo>(
           Backend->createMCSubtargetInfo(Triple, "", ""))
           ->isCPUStringValid(For.Cpu))
    throw Failure("LLVM knows no CPU named '" + For.Cpu + "'");
  return std::unique_ptr<llvm::TargetMachine>(Backend->createTargetMachine(
      Triple, For.Cpu, For.Features, {}, llvm::Reloc::PIC_,
      llvm::CodeModel::Small, llvm::CodeGenOptLevel::Less));
}

std::string jit::translate(const analysis::Program &P,
                           const analysis::Unit *Parts, const Target &For,
                           Form Wanted) {
  return translate(
      [&](llvm::Module &Into, unsigned VectorBytes) {
        codegen::generate(P, Parts, VectorBytes, Into);
      },
      For, Wanted);
}

std::string jit::translate(const ModuleFiller &Fill, const Target &For,
                           Form Wanted) {
  std::unique_ptr<llvm::TargetMachine> Machine = makeMachine(For);
  llvm::LLVMContext Context;
  Context.setDiscardValueNames(Wanted >= Form::Object);
  llvm::Module Module("grammar", Context);
  Module.setTargetTriple(asArgument(Machine->getTargetTriple()));
  Module.setDataLayout(Machine->createDataLayout());
  bool IsWide = Machine->getTargetTriple().isX86() &&
                Machine->getMCSubtargetInfo()->checkFeatures("+avx2");
  Fill(Module, IsWide ? 32 : 16);
  if (For.KeepsFrames)
    for (llvm::Function &F : Module)
      F.addFnAttr("frame-pointer", "all");

  llvm::SmallString<0> Result;
  llvm::raw_svector_ostream Stream(Result);
  if (llvm::verifyModule(Module, &Stream))
    throw std::logic_error("generated code is malformed: " +
                           Result.str().str());

  runPasses(*Machine, Module, Wanted, Stream);
  return Result.str().str();
}

bool jit::canAfford(std::size_t NumExprs) {
  // Twice what LLVM needs leaves room for runOnLargeStack() and for the host.
  // A new thread maps a stack and a heap too, of which it uses little.
  constexpr std::uint64_t Fixed = 16 << 20, PerExpr = 2 << 10;
  constexpr std::uint64_t ForThread = 160 << 20;
  std::uint64_t Needed = 2 * (Fixed + PerExpr * NumExprs);
  return mappableMemory() >= Needed + ForThread && spareMemory() >= Needed;
}
