//===- Link.cpp - From object code to functions that can be called --------===//
//
// Each object has an ORC session to itself. That costs microseconds, shares no
// lock with other grammars, and ending it frees everything.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/CodeGen.h"
#include "JIT/Stages.h"

#include "llvm/ExecutionEngine/Orc/Core.h"
#include "llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h"
#include "llvm/Support/Process.h"

using namespace metajit;
using namespace metajit::jit;
namespace orc = llvm::orc;

namespace {
class Session final : public Code {
public:
  explicit Session(const Settings &With)
      : Memory(llvm::sys::Process::getPageSizeEstimate()),
        Orc(std::make_unique<orc::UnsupportedExecutorProcessControl>()),
        Linker(Orc, Memory) {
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
  llvm::jitlink::InProcessMemoryManager Memory;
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
  return Linked;
}
