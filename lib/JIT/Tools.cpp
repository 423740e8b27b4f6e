//===- Tools.cpp - Native code as perf and gdb see it ---------------------===//
//
// Neither can find names for code that has no file. perf reads them from a list
// that is named after the process, and gdb is handed a copy of the object.
//
//===----------------------------------------------------------------------===//

#include "JIT/Stages.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h"
#include "llvm/Support/FormatVariadic.h"
#if LLVM_VERSION_MAJOR >= 22
#include "llvm/ExecutionEngine/Orc/Debugging/ELFDebugObjectPlugin.h"
#else
#include "llvm/ExecutionEngine/Orc/DebugObjectManagerPlugin.h"
#include "llvm/ExecutionEngine/Orc/TargetProcess/JITLoaderGDB.h"
#endif

#include <fcntl.h>
#include <unistd.h>

using namespace metajit;
namespace orc = llvm::orc;
namespace jitlink = llvm::jitlink;

static llvm::Error appendToPerfMap(jitlink::LinkGraph &Graph) {
  std::string Lines;
  for (const jitlink::Symbol *Each : Graph.defined_symbols())
    if (Each->isCallable() && Each->hasName())
      Lines +=
          llvm::formatv("{0:x-} {1:x-} {2}\n", Each->getAddress().getValue(),
                        Each->getSize(), Each->getName());
  // perf looks nowhere else. Others can write there too, so no link is
  // followed.
  std::string Path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  int File = open(Path.c_str(),
                  O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
  if (File >= 0) {
    std::ignore = write(File, Lines.data(), Lines.size());
    close(File);
  }
  return llvm::Error::success();
}

namespace {
struct PerfMap final : orc::ObjectLinkingLayer::Plugin {
  void modifyPassConfig(orc::MaterializationResponsibility &,
                        jitlink::LinkGraph &,
                        jitlink::PassConfiguration &Passes) override {
    // The linker would drop the names that no relocation uses.
    Passes.PrePrunePasses.emplace_back(jitlink::markAllSymbolsLive);
    Passes.PostFixupPasses.emplace_back(appendToPerfMap);
  }
  llvm::Error notifyFailed(orc::MaterializationResponsibility &) override {
    return llvm::Error::success();
  }
  llvm::Error notifyRemovingResources(orc::JITDylib &,
                                      orc::ResourceKey) override {
    return llvm::Error::success();
  }
  void notifyTransferringResources(orc::JITDylib &, orc::ResourceKey,
                                   orc::ResourceKey) override {}
};
} // namespace

#if LLVM_VERSION_MAJOR >= 22
static auto makeGdbPlugin(orc::ExecutionSession &Orc) {
  llvm::Error Problem = llvm::Error::success();
  auto Plugin = std::make_unique<orc::ELFDebugObjectPlugin>(
      Orc, /*RequireDebugSections=*/false, /*AutoRegisterCode=*/true, Problem);
  if (Problem)
    throw jit::Failure(llvm::toString(std::move(Problem)));
  return Plugin;
}
#else
static auto makeGdbPlugin(orc::ExecutionSession &Orc) {
  struct Registrar final : orc::DebugObjectRegistrar {
    llvm::Error registerDebugObject(orc::ExecutorAddrRange Object,
                                    bool Notify) override {
      using Signature = void(orc::shared::SPSExecutorAddrRange, bool);
      return orc::shared::WrapperFunction<Signature>::call(
          llvm_orc_registerJITLoaderGDBWrapper, Object, Notify);
    }
  };
  return std::make_unique<orc::DebugObjectManagerPlugin>(
      Orc, std::make_unique<Registrar>(), /*RequireDebugSections=*/false,
      /*AutoRegisterCode=*/true);
}
#endif

void jit::showToTools(orc::ObjectLinkingLayer &Linker, const Settings &With) {
  if (With.ForPerf)
    Linker.addPlugin(std::make_unique<PerfMap>());
  if (With.ForGdb)
    Linker.addPlugin(makeGdbPlugin(Linker.getExecutionSession()));
}
