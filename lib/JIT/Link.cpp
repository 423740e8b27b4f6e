//===- Link.cpp - From object code to functions that can be called --------===//
//
// Each object has an ORC session to itself. That costs microseconds, shares no
// lock with other grammars, and ending it frees everything.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/CodeGen.h"
#include "JIT/Stages.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/ExecutionEngine/Orc/Core.h"
#include "llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h"
#include "llvm/Support/Process.h"
#include "llvm/TargetParser/Host.h"
#if LLVM_VERSION_MAJOR >= 22
#include "llvm/ExecutionEngine/Orc/AbsoluteSymbols.h"
#include "llvm/ExecutionEngine/Orc/SelfExecutorProcessControl.h"
#endif

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::jit;
namespace orc = llvm::orc;

/// All work is done on the thread that asks for it.
static std::unique_ptr<orc::ExecutorProcessControl> thisProcess() {
  return std::make_unique<orc::SelfExecutorProcessControl>(
      std::make_shared<orc::SymbolStringPool>(),
      std::make_unique<orc::InPlaceTaskDispatcher>(),
      llvm::Triple(llvm::sys::getProcessTriple()),
      llvm::sys::Process::getPageSizeEstimate(), /*MemMgr=*/nullptr);
}

/// The linker has flushed the caches. But on AArch64 another core may still
/// hold instructions that it fetched from these addresses before, and no
/// acquiring load drops those. This has each core of the process do so.
static void showToOtherCores() {
#ifndef __x86_64__
  syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE,
          0, 0);
  syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE, 0, 0);
#endif
}

namespace {
class Session final : public Code {
public:
  explicit Session(const Settings &With) : Orc(thisProcess()), Linker(Orc) {
    Orc.setErrorReporter(
        [this](llvm::Error E) { Reported += llvm::toString(std::move(E)); });
    showToTools(Linker, With);
  }
  ~Session() override { llvm::consumeError(Orc.endSession()); }

  void load(std::string_view Object, bool IsWhole);

private:
  void check(llvm::Error E) const {
    if (E)
      throw Failure("cannot load native code: " + llvm::toString(std::move(E)) +
                    (Reported.empty() ? "" : ": " + Reported));
  }

  std::string Reported;
  orc::ExecutionSession Orc;
  orc::ObjectLinkingLayer Linker;
};
} // namespace

void Session::load(std::string_view Object, bool IsWhole) {
  orc::JITDylib &Library = Orc.createBareJITDylib("grammar");
  check(Linker.add(Library, llvm::MemoryBuffer::getMemBufferCopy(Object)));
  auto AddressOf = [&](const char *Name) {
    auto Found = Orc.lookup({&Library}, Name);
    check(Found.takeError());
    return Found->getAddress();
  };
  for (const auto *Each =
           AddressOf(codegen::ExportsName).toPtr<const codegen::Export *>();
       Each->Body; ++Each)
    Parts.emplace_back(Each->Part, Each->Body);
  if (IsWhole)
    Entry = AddressOf(codegen::EntryName).toPtr<RuleBody>();
}

std::unique_ptr<Code> jit::link(std::string_view Object, bool IsWhole,
                                const Settings &With) {
  auto Linked = std::make_unique<Session>(With);
  Linked->load(Object, IsWhole);
  showToOtherCores();
  return Linked;
}
