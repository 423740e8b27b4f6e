//===- Object.cpp - The object file of a compiled grammar -----------------===//
//
// Each program is generated as it is for the JIT, but all into one module. That
// exports a single symbol, a metajit_compiled, which points at their entries
// and at the image. All else is internal, so any number of grammars can be
// linked into one program.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/CodeGen.h"
#include "JIT/Stages.h"
#include "Runtime/Compiled.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

using namespace metajit;
using namespace metajit::jit;

static Target chooseTarget(const ObjectOptions &How) {
  const llvm::Triple Host(llvm::sys::getProcessTriple());
  const llvm::Triple Wanted =
      How.Target.empty() ? Host
                         : llvm::Triple(llvm::Triple::normalize(How.Target));
  // The code assumes the layout that State has in this process. That is the
  // same on these two targets, and may differ on any other.
  bool IsX86 = Wanted.getArch() == llvm::Triple::x86_64;
  if ((!IsX86 && Wanted.getArch() != llvm::Triple::aarch64) ||
      !Wanted.isOSLinux() || !Wanted.isOSBinFormatELF() || Wanted.isX32() ||
      Wanted.getEnvironment() == llvm::Triple::GNUILP32)
    throw Failure("cannot compile for '" + How.Target +
                  "'; the targets are x86_64-linux-gnu and aarch64-linux-gnu");

  Target For{How.Cpu};
  if (How.Cpu.empty())
    For.Cpu = IsX86 ? "x86-64" : "generic";
  else if (How.Cpu == "native" && Wanted.getArch() == Host.getArch())
    For = targetFor({});
  For.Triple = Wanted.str();
  return For;
}

/// See metajit_compiled::Features.
static std::uint64_t featuresOf(const Target &For) {
  std::unique_ptr<llvm::TargetMachine> Machine = makeMachine(For);
  if (!Machine->getTargetTriple().isX86())
    return 0;
  const llvm::MCSubtargetInfo &Cpu = *Machine->getMCSubtargetInfo();
  // LLVM would abort when it came to generate code.
  if (!Cpu.checkFeatures("+64bit"))
    throw Failure("the CPU '" + For.Cpu + "' has no 64-bit mode");
#define METAJIT_FLAG(Name) "+" Name,
  constexpr const char *Flags[] = {METAJIT_CPU_FEATURES(METAJIT_FLAG)};
#undef METAJIT_FLAG
  std::uint64_t Mask = 0;
  for (std::size_t I = 0; I < std::size(Flags); ++I)
    Mask |= std::uint64_t(Cpu.checkFeatures(Flags[I])) << I;
  return Mask;
}

/// Generates all of the programs, and returns their entries.
static std::vector<llvm::Constant *> addPrograms(const ObjectContents &Contents,
                                                 const std::string &Name,
                                                 unsigned VectorBytes,
                                                 llvm::Module &Into) {
  std::vector<llvm::Constant *> Entries;
  llvm::DenseSet<const llvm::GlobalValue *> Renamed;
  for (const auto &[Label, Lowered] : Contents.Programs) {
    codegen::generate(*Lowered, nullptr, VectorBytes, Into);
    Entries.push_back(Into.getFunction(codegen::EntryName));
    // Only a program that changes tiers needs the list of its parts.
    if (llvm::GlobalVariable *Parts = Into.getNamedGlobal(codegen::ExportsName))
      Parts->eraseFromParent();
    // The emitter finds its helpers by name, and must not find this program's
    // for the next.
    for (llvm::GlobalValue &Each : Into.global_values()) {
      if (Each.isDeclaration() || !Renamed.insert(&Each).second)
        continue;
      Each.setName(
          (llvm::Twine(Name) + "." + Label + "." + Each.getName()).str());
      if (!Each.hasLocalLinkage())
        Each.setLinkage(llvm::GlobalValue::InternalLinkage);
    }
  }
  return Entries;
}

static llvm::GlobalVariable *
addConstant(llvm::Constant *Data, const std::string &Name, llvm::Module &Into) {
  return new llvm::GlobalVariable(Into, Data->getType(), /*isConstant=*/true,
                                  llvm::GlobalValue::InternalLinkage, Data,
                                  Name);
}

/// See metajit_compiled::LinkInterpreter.
static llvm::Constant *interpreterFor(const ObjectOptions &How,
                                      llvm::Module &Into) {
  auto *Pointer = llvm::PointerType::getUnqual(Into.getContext());
  if (How.Trees && How.Streams && How.Completion)
    return llvm::ConstantPointerNull::get(Pointer);
  return llvm::Function::Create(
      llvm::FunctionType::get(llvm::Type::getVoidTy(Into.getContext()),
                              {Pointer}, /*isVarArg=*/false),
      llvm::GlobalValue::ExternalLinkage, "metajit_link_interpreter", Into);
}

std::string jit::makeObject(const ObjectContents &Contents,
                            const ObjectOptions &How) {
  const Target For = chooseTarget(How);
  const std::uint64_t Features = featuresOf(For);
  auto Fill = [&](llvm::Module &Into, unsigned VectorBytes) {
    llvm::LLVMContext &Context = Into.getContext();
    auto Text = [&](llvm::StringRef Bytes) {
      return llvm::ConstantDataArray::getString(Context, Bytes,
                                                /*AddNull=*/false);
    };
    auto Number = [&](std::uint64_t Value) {
      return llvm::ConstantInt::get(llvm::Type::getInt64Ty(Context), Value);
    };
    std::vector<llvm::Constant *> Entries =
        addPrograms(Contents, How.Name, VectorBytes, Into);
    auto *List = llvm::ArrayType::get(llvm::PointerType::getUnqual(Context),
                                      Entries.size());
    std::string Version = Contents.Version;
    Version.resize(sizeof(metajit_compiled::Version));

    // These are the members of metajit_compiled, in order.
    llvm::Constant *Fields[] = {
        Text(Version),
        Number(Features),
        addConstant(Text(Contents.Image), How.Name + ".image", Into),
        Number(Contents.Image.size()),
        addConstant(llvm::ConstantArray::get(List, Entries),
                    How.Name + ".entries", Into),
        interpreterFor(How, Into)};
    llvm::GlobalVariable *Root =
        addConstant(llvm::ConstantStruct::getAnon(Fields),
                    "metajit_compiled_" + How.Name, Into);
    Root->setLinkage(llvm::GlobalValue::ExternalLinkage);
    // A shared library that holds it must not refer to it as a local symbol.
    Root->setDSOLocal(false);
  };
  return translate(Fill, For, Form::Object);
}
