//===- Programs.cpp - Which program a run gets ----------------------------===//
//
// A grammar has a program for each purpose, and makes it when a run first needs
// it. A compiled grammar reads it from its image, and any other lowers its
// rules. The program is then published in GrammarImpl::Executables, so later
// runs find it with one load and no lock.
//
// For a large grammar, the optional passes take longer than a short input does.
// So under Engine::Auto its first runs try an unoptimised program; see
// GrammarImpl::takeUnoptimized().
//
//===----------------------------------------------------------------------===//

#include "API/GrammarImpl.h"
#include "API/Image.h"
#include "Support/LargeStack.h"
#include "Transforms/Draft.h"
#include "metajit/Observer.h"
#include "metajit/metajit_c.h"

#include <mutex>
#include <stdexcept>
#include <unistd.h>

using namespace metajit;
using namespace metajit::detail;

transforms::Purpose GrammarImpl::purposeOf(const RunOptions &Run) {
  if (Run.Watcher && !Lower)
    Run.Watcher->linkInterpreter(*this);
  return {.Output = Run.BuildOutput || !canRerun(),
          .Tree = Run.BuildTree,
          .Diagnose = !canRerun(),
          .Observe = Run.Watcher != nullptr,
          .Collapse = Run.BuildTree && Run.Collapse};
}

void GrammarImpl::readRules() {
  if (HasRules)
    return;
  Stored->readRules(Loaded, Asked);
  Facts.emplace(Loaded);
  HasRules = true;
}

const ir::Module &GrammarImpl::fullModule() {
  if (!HasRules) {
    std::lock_guard Lock(Making);
    runOnLargeStack([this] { readRules(); });
  }
  return Loaded;
}

const analysis::FactTable &GrammarImpl::facts() {
  fullModule();
  return *Facts;
}

ir::Module GrammarImpl::lower(transforms::Purpose For) const {
  Loaded.reserveStack();
  return transforms::lower(Loaded, *Facts, For, Passes);
}

void GrammarImpl::enableLowering() {
  Lower = [](GrammarImpl &G, transforms::Purpose For) {
    return transforms::Draft::canServe(G.Loaded, For)
               ? std::make_shared<Executable>(*G.Facts, For, G.Native)
               : std::make_shared<Executable>(G.lower(For), For, G.Native);
  };
}

// These two are the only ways to enableLowering() for a compiled grammar. So
// the linker keeps the passes only if the host has an Observer, or the object
// has left some purpose without code.
void Observer::linkInterpreter(GrammarImpl &G) const { G.enableLowering(); }

void metajit_link_interpreter(void *G) {
  static_cast<GrammarImpl *>(G)->enableLowering();
}

std::shared_ptr<Executable> GrammarImpl::readOrLower(transforms::Purpose For) {
  bool IsStored = Stored && Stored->has(For);
  if (!IsStored || Image::hasProbes(For))
    readRules();
  if (IsStored)
    return std::make_shared<Executable>(Stored->readProgram(For, Asked), For,
                                        Native);
  if (!Lower)
    throw std::logic_error("the compiled grammar has no program for this run");
  return Lower.load()(*this, For);
}

Executable &GrammarImpl::makeExecutable(transforms::Purpose For) {
  std::unique_lock Lock(Making);
  if (Executable *Ready = Executables[For.index()].load())
    return *Ready;
  runOnLargeStack([&] { Owned.push_back(readOrLower(For)); });
  Executable &Made = *Owned.back();
  Executables[For.index()].store(&Made);
  Lock.unlock();
  Made.takeInheritance();
  // Its draft is of no more use.
  For.Unoptimized = true;
  std::lock_guard Idle(Lending);
  Drafts.erase(For.index());
  return Made;
}

void GrammarImpl::prepare(const RunOptions &Run, bool ForEdits) {
  executable(purposeOf(Run)).prepare(ForEdits);
  if (canRerun())
    executable(Diagnosing).prepare(ForEdits);
}

void GrammarImpl::catchUpWith(GrammarImpl &Older) {
  Native->inherit(*Older.Native);
  if (isCompiled() || Older.Asked.Syntax != Asked.Syntax)
    return;
  Older.Native->YieldsIn = getpid();
  std::unique_ptr<JitContext,
                  decltype([](JitContext *Old) { Old->YieldsIn = 0; })>
      AtEnd(Older.Native.get());
  for (std::atomic<Executable *> &Each : Older.Executables) {
    const Executable *Used = Each.load();
    // The programs for messages and completion wait until they are needed. But
    // where a run cannot be repeated, the ordinary program is one that
    // diagnoses.
    if (Used && !Used->For.Unoptimized && !Used->For.Complete &&
        !Used->For.TraceActions && Used->For.Diagnose != canRerun())
      executable(Used->For);
  }
}

std::shared_ptr<Executable>
GrammarImpl::takeUnoptimized(transforms::Purpose For, std::size_t Size) {
  // A small grammar is optimised in no time. A large one stays unoptimised for
  // an amount of input in proportion to what optimising it would cost. Each run
  // counts as some bytes too, so that many empty inputs also use that up.
  // One run has fuel for about a quarter of that amount, and to start a longer
  // one here would only waste its time.
  constexpr std::size_t PerRun = 64, RunsPerBudget = 4;
  const std::size_t Budget =
      std::size_t(Loaded.Sizes.UnoptimizedBytes) * Loaded.numExprs();
  if (Native->Use != Engine::Auto ||
      Loaded.numExprs() < Loaded.Sizes.MinUnoptimized ||
      Executables[For.index()].load())
    return nullptr;
  // A run that is cut short starts again, which these would show. Completion
  // always has all passes, and memory use depends on the passes.
  if (!canRerun() || For.Observe || For.Complete || Asked.Limit.MaxMemory ||
      Size > Budget / RunsPerBudget ||
      (UnoptimizedBytes += Size + PerRun) > Budget)
    return nullptr;
  For.Unoptimized = true;
  if (!transforms::Draft::canServe(Loaded, For))
    return executable(For).shared_from_this();
  // To make another draft takes less time than to wait for one.
  std::unique_lock Lock(Lending);
  std::shared_ptr<Executable> Taken = std::move(Drafts[For.index()]);
  Lock.unlock();
  if (!Taken)
    runOnLargeStack([&] {
      Loaded.reserveStack();
      Taken = Lower.load()(*this, For);
    });
  return Taken;
}

void GrammarImpl::keepUnoptimized(std::shared_ptr<Executable> Taken) {
  if (!transforms::Draft::canServe(Loaded, Taken->For))
    return;
  std::lock_guard Lock(Lending);
  Drafts[Taken->For.index()].swap(Taken);
}

const analysis::Expectations &GrammarImpl::expectations() {
  std::call_once(HasExpecting, [this] {
    const analysis::FactTable &Table = facts();
    runOnLargeStack([&] {
      Loaded.reserveStack();
      Expecting.emplace(Loaded, Table);
    });
  });
  return *Expecting;
}
