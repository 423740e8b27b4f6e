//===- Executable.cpp - A program and its code ----------------------------===//
//
// Native code comes from one of three places: the version of the grammar that
// this one was made from, the cache, or LLVM. Engine::Jit compiles the whole
// program before the first run. Under Engine::Auto runs start on the
// interpreter, and a TieringPolicy has units compiled as they become worth it.
//
// Installing code takes no lock that a run needs. The address of each part is
// stored in that part's link, where both engines look whenever they enter it.
//
//===----------------------------------------------------------------------===//

#include "API/Executable.h"
#include "API/TieringPolicy.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"
#include "Transforms/Draft.h"
#include "metajit/System.h"

#include <algorithm>
#include <set>

using namespace metajit;
using namespace metajit::detail;

using Clock = std::chrono::steady_clock;

Executable::Executable(ir::Module M, transforms::Purpose For,
                       std::shared_ptr<JitContext> Shared)
    : Lowered(std::move(M)), For(For), Native(std::move(Shared)) {
  if (Native->Use == Engine::Auto && !For.Unoptimized && hasJit())
    Tiers = std::make_unique<TieringPolicy>(*this);
  if (Native->Use != Engine::Jit)
    Interpreted.emplace(Lowered, Tiers.get());
}

Executable::Executable(const analysis::FactTable &Loaded,
                       transforms::Purpose For,
                       std::shared_ptr<JitContext> Shared)
    : Lowered(Loaded.module().outline()), For(For), Native(std::move(Shared)) {
  auto Rules = std::make_shared<transforms::Draft>(Loaded, For, Lowered);
  Interpreted.emplace(
      Lowered, [Rules](ir::RuleId Id) { return Rules->define(Id); },
      Loaded.numRules());
}

Executable::Executable(StoredProgram Stored, transforms::Purpose For,
                       std::shared_ptr<JitContext> Shared)
    : Lowered(std::move(Stored.Shell), std::move(Stored.Runtime)), For(For),
      Native(std::move(Shared)), NativeEntry(Stored.Entry),
      HasNativeCode(true) {}

Executable::~Executable() = default;

jit::Builder &Executable::builder() {
  Lowered.M.reserveStack();
  if (!Building)
    Building.emplace(Lowered, Native->Target,
                     Tiers ? Tiers->Bodies : std::span<const PartLink>(),
                     std::to_string(For.index()) + ' ' + Native->Name);
  return *Building;
}

void Executable::giveUp(const std::exception &Cause) {
  Native->log(std::string("staying on the interpreter: ") +
              (dynamic_cast<const std::bad_alloc *>(&Cause)
                   ? "too little memory is left"
                   : Cause.what()));
}

bool Executable::canAfford(std::size_t Size) {
  if (jit::canAfford(Size))
    return true;
  giveUp(std::bad_alloc());
  return false;
}

void Executable::install(std::unique_ptr<jit::Code> Linked) {
  const jit::Code &Kept = *Compiled.emplace_back(std::move(Linked));
  if (Tiers)
    for (auto [Id, Body] : Kept.Parts)
      Tiers->install(Id, Body);
  if (Kept.Entry)
    NativeEntry.store(Kept.Entry, std::memory_order_release);
  HasNativeCode = true;
  if (Kept.Saved)
    Tiers->noteQuickCode(quickParts().Size);
}

/// Whether the link of some part leads to \p Unit.
static bool isInUse(const jit::Code &Unit, const interp::Tiers &Tiers) {
  return Unit.Saved && std::ranges::any_of(Unit.Parts, [&](const auto &Part) {
           return Tiers.Bodies[Part.first] == Part.second;
         });
}

std::vector<jit::SavedUnit> Executable::units() const {
  std::vector<jit::SavedUnit> All;
  for (const std::unique_ptr<jit::Code> &Each : Compiled)
    if (isInUse(*Each, *Tiers))
      All.push_back(Each->Saved);
  return All;
}

analysis::Unit Executable::quickParts() const {
  analysis::Unit All{{}, std::vector<bool>(Lowered.parts().size())};
  for (const std::unique_ptr<jit::Code> &Each : Compiled) {
    if (!Each->QuickSize || !isInUse(*Each, *Tiers))
      continue;
    All.Size += Each->QuickSize;
    for (auto [Id, Body] : Each->Parts)
      All.Roots.push_back(Id);
    for (analysis::PartId Id : Each->Callees)
      All.IsLeftOut[Id] = Lowered.parts()[Id].Kind == analysis::Part::Attempt;
  }
  return All;
}

bool Executable::reuse(std::span<const jit::SavedUnit> Units,
                       JitContext::Origin From, Clock::time_point Start) {
  std::size_t Count = 0;
  for (const jit::SavedUnit &Each : Units)
    if (std::unique_ptr<jit::Code> Linked = builder().reuse(Each)) {
      Count += Linked->Parts.size();
      install(std::move(Linked));
    }
  if (!Count)
    return false;
  Native->setUnits(For, units());
  Native->record(Start, From, Count);
  return true;
}

void Executable::takeInheritance() {
  if (!Tiers)
    return;
  // The latest come first, as code that is in place is not replaced.
  std::vector<jit::SavedUnit> Units = Native->takeLateUnits(For);
  std::ranges::copy(Native->units(For), std::back_inserter(Units));
  if (Units.empty())
    return;
  withFallback([&] {
    if (canAfford(0) && reuse(Units, JitContext::Inherited, Clock::now()))
      Tiers->notePast();
  });
}

bool Executable::readWhole() {
  Clock::time_point Start = Clock::now();
  std::unique_ptr<jit::Code> Linked =
      NativeEntry ? nullptr : builder().readWhole();
  if (!Linked)
    return false;
  std::size_t Count = Linked->Parts.size();
  install(std::move(Linked));
  Native->record(Start, JitContext::Cached, Count);
  return true;
}

bool Executable::readUnits() {
  Clock::time_point Start = Clock::now();
  return !std::exchange(HasReadUnits, true) &&
         reuse(builder().readUnits(), JitContext::Cached, Start);
}

bool Executable::takeLateUnits() {
  std::vector<jit::SavedUnit> Units = Native->takeLateUnits(For);
  return !Units.empty() && canAfford(0) &&
         reuse(Units, JitContext::Inherited, Clock::now());
}

void Executable::compile(const analysis::Unit *Wanted,
                         const std::function<void()> &WhenReady) {
  Clock::time_point Start = Clock::now();
  install(builder().compile(Wanted));
  std::size_t Count = Compiled.back()->Parts.size();
  if (WhenReady)
    WhenReady();
  if (Wanted) {
    Native->setUnits(For, units());
    Native->bequeath(For, Compiled.back()->Saved);
    builder().writeUnits(units());
  }
  Native->record(Start, JitContext::Compiled, Count);
  if (std::string Why = jit::cacheProblem(Native->Target); !Why.empty())
    Native->log("passing over the cache in " +
                printable(Native->Target.CacheDirectory) + ": " + Why);
}

/// Compiles the rules that have no code, and all that the units have left out.
void Executable::compileTheRest() {
  auto FindMissing = [this] {
    std::set<analysis::PartId> Missing;
    for (ir::RuleId Id = 0; Id < Lowered.M.Rules.size(); ++Id)
      Missing.insert(Id);
    for (const std::unique_ptr<jit::Code> &Each : Compiled)
      Missing.insert(Each->Callees.begin(), Each->Callees.end());
    std::erase_if(Missing,
                  [this](analysis::PartId Id) { return Tiers->isNative(Id); });
    return std::vector(Missing.begin(), Missing.end());
  };
  if (!FindMissing().empty())
    readUnits();
  analysis::Unit Rest{FindMissing(), std::vector<bool>(Lowered.parts().size())};
  for (analysis::PartId Id : Rest.Roots)
    Rest.Size += Lowered.parts()[Id].body()->Size;
  if (Rest.Size && canAfford(Rest.Size))
    compile(&Rest);
}

void Executable::withFallback(const std::function<void()> &Work) {
  try {
    std::lock_guard Lock(Compiling);
    runOnLargeStack(Work);
  } catch (const jit::Failure &Error) {
    if (Native->Use == Engine::Jit)
      throw;
    giveUp(Error);
  }
}

void Executable::prepare(bool ForEdits) {
  if (Native->Use == Engine::Interpreter || NativeEntry || !hasJit())
    return;
  withFallback([&] {
    if (NativeEntry)
      return;
    if (ForEdits && Tiers)
      compileTheRest();
    else if ((Native->Use == Engine::Jit || canAfford(Lowered.size())) &&
             !readWhole())
      compile(nullptr);
  });
}

Executable::Entry Executable::chooseTier(std::size_t Size) {
  if (Tiers)
    Tiers->noteRun(Size);
  if (Interpreted)
    return {interp::Code::runRule, &*Interpreted};
  prepare();
  return {NativeEntry, nullptr};
}

std::string Executable::listing(Listing Form) const {
  Lowered.M.reserveStack();
  if (Form == Listing::IR)
    return ir::print(Lowered.M);
  return jit::listing(Lowered, Native->Target, Form == Listing::Assembly);
}
