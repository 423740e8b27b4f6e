//===- Link.cpp - From object code to functions that can be called --------===//
//
// Each object has an ORC session to itself. That costs microseconds, shares no
// lock with other grammars, and ending it frees everything. The object of a
// unit may be one that was made for another program, so its imports are
// renumbered as they are filled in.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/CodeGen.h"
#include "CodeGen/Imports.h"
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

#include <cstring>
#include <deque>
#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unordered_set>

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

  void load(std::string_view Object, const Binding *Unit);

private:
  void check(llvm::Error E) const {
    if (E)
      throw Failure("cannot load native code: " + llvm::toString(std::move(E)) +
                    (Reported.empty() ? "" : ": " + Reported));
  }

  void bind(codegen::Import *Imports, const Binding &To);
  const std::uint8_t *addToSymbolTable(const WordTest &Test,
                                       const Lexicon &Words);

  /// See Import::SymbolTable.
  std::deque<std::vector<std::uint8_t>> SymbolTables;
  std::size_t NumTests = 0;
  std::string Reported;
  orc::ExecutionSession Orc;
  orc::ObjectLinkingLayer Linker;
};
} // namespace

/// Eight tests share a table, which has a byte for each symbol of the lexicon.
const std::uint8_t *Session::addToSymbolTable(const WordTest &Test,
                                              const Lexicon &Words) {
  unsigned Bit = NumTests++ % 8;
  if (!Bit)
    SymbolTables.emplace_back(Words.numSymbols());
  std::vector<std::uint8_t> &Table = SymbolTables.back();
  for (std::size_t Symbol = 0; Symbol < Table.size(); ++Symbol)
    Table[Symbol] |= Test.Symbols[Symbol] << Bit;
  return Table.data();
}

/// Gives Parts their numbers in the program of \p To, and overwrites each
/// import with its value there.
void Session::bind(codegen::Import *Imports, const Binding &To) {
  using codegen::Import;
  auto AsWord = [](const void *P) {
    return reinterpret_cast<std::uintptr_t>(P);
  };
  // The parts that still fit, by their numbers in the object.
  std::unordered_set<std::uint64_t> Current;
  for (std::size_t I = 0, Kept = 0; I < To.Numbers.Parts.size(); ++I) {
    if (analysis::PartId Now = To.Numbers.Parts[I]; Now != analysis::NoPart) {
      Current.insert(Parts[I].first);
      Parts[Kept++] = {Now, Parts[I].second};
    }
  }
  Parts.resize(Current.size());

  for (; Imports->Kind != Import::End; ++Imports) {
    Import Needed = *Imports;
    // A detour is needed only for a part of this unit that no longer fits. And
    // what has no new number is used only by such parts, which never run.
    bool IsUsed =
        Needed.Kind != Import::Detour || !Current.contains(Needed.Index);
    if (std::optional<analysis::Reference> Was = Needed.reference()) {
      auto Now = To.Numbers.Indices.find(Was->key());
      IsUsed &= Now != To.Numbers.Indices.end();
      Needed.Index = IsUsed ? Now->second : 0;
    }
    std::uint64_t Value = 0;
    if (Needed.Kind == Import::SymbolTable) {
      Value = AsWord(addToSymbolTable(
          IsUsed ? To.P.M.WordTests[Needed.Index] : WordTest(), *To.P.M.Words));
    } else if (Needed.Kind == Import::Links) {
      Value = AsWord(To.Links.data());
    } else if (IsUsed &&
               (Needed.Kind == Import::Link || Needed.Kind == Import::Detour)) {
      Value = AsWord(&To.Links[Needed.Index]);
      Callees.push_back(Needed.Index);
    } else if (IsUsed) {
      Value = Needed.valueIn(To.P);
    }
    std::memcpy(static_cast<void *>(Imports), &Value, sizeof(Value));
  }
}

void Session::load(std::string_view Object, const Binding *Unit) {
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
  if (Unit)
    bind(AddressOf(codegen::ImportsName).toPtr<codegen::Import *>(), *Unit);
  else
    Entry = AddressOf(codegen::EntryName).toPtr<RuleBody>();
}

std::unique_ptr<Code> jit::link(std::string_view Object, const Binding *Unit,
                                const Settings &With) {
  auto Linked = std::make_unique<Session>(With);
  Linked->load(Object, Unit);
  showToOtherCores();
  return Linked;
}
