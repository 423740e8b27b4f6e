//===- Variant.cpp - A grammar for one purpose, in tiers ------------------===//
//
// Native code comes from one of three places: the version of the grammar that
// this one was made from, the cache, or LLVM. Engine::Jit compiles the whole
// program before the first run. Under Engine::Auto a Climber says when.
//
//===----------------------------------------------------------------------===//

#include "API/Variant.h"
#include "API/Climber.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"
#include "metajit/System.h"

#include <algorithm>
#include <set>

using namespace metajit;
using namespace metajit::detail;

using Clock = std::chrono::steady_clock;

void Compiler::record(Clock::time_point Start, Origin From, std::size_t Count) {
  auto Time = Clock::now() - Start;
  {
    std::lock_guard Lock(Counting);
    Costs.CompileTime += Time;
    Costs.Compiles += From == Compiled;
    Costs.CacheHits += From == Cached;
  }
  constexpr const char *Verbs[] = {
      "compiled: ", "read from the cache: ", "kept from the last version: "};
  log(Verbs[From] + std::to_string(Count) + " functions in " +
      std::to_string(Time / std::chrono::microseconds(1)) + " us");
}

std::vector<jit::SavedUnit> Compiler::units(transforms::Purpose For) {
  std::lock_guard Lock(Counting);
  auto Found = Units.find(For.index());
  return Found == Units.end() ? std::vector<jit::SavedUnit>() : Found->second;
}

void Compiler::setUnits(transforms::Purpose For,
                        std::vector<jit::SavedUnit> All) {
  std::lock_guard Lock(Counting);
  Units[For.index()] = std::move(All);
}

void Compiler::inherit(Compiler &Older) {
  std::unique_lock Theirs(Older.Counting);
  auto Copies = Older.Units;
  Theirs.unlock();
  std::lock_guard Ours(Counting);
  Units.merge(Copies);
}

Statistics Compiler::statistics() {
  std::lock_guard Lock(Counting);
  return Costs;
}

void Compiler::log(const std::string &Line) {
  std::shared_lock Lock(Logging);
  if (Log)
    jit::tellHost([&] { Log(Line); });
}

void Compiler::stopLogging() {
  std::unique_lock Lock(Logging);
  Log = nullptr;
}

Variant::Variant(ir::Module M, transforms::Purpose For,
                 std::shared_ptr<Compiler> Shared)
    : Lowered(std::move(M)), For(For), Native(std::move(Shared)) {
  if (Native->Use == Engine::Auto && !For.Draft && hasJit())
    Tiers = std::make_unique<Climber>(*this);
  if (Native->Use != Engine::Jit)
    Interpreted.emplace(Lowered, Tiers.get());
}

Variant::Variant(StoredProgram Stored, transforms::Purpose For,
                 std::shared_ptr<Compiler> Shared)
    : Lowered(std::move(Stored.Shell), std::move(Stored.Runtime)), For(For),
      Native(std::move(Shared)), NativeEntry(Stored.Entry),
      HasNativeCode(true) {}

Variant::~Variant() = default;

jit::Builder &Variant::builder() {
  Lowered.M.reserveStack();
  if (!Building)
    Building.emplace(Lowered, Native->Target,
                     Tiers ? Tiers->Bodies : std::span<const PartLink>(),
                     std::to_string(For.index()) + ' ' + Native->Name);
  return *Building;
}

void Variant::giveUp(const std::exception &Cause) {
  Native->log(std::string("staying on the interpreter: ") +
              (dynamic_cast<const std::bad_alloc *>(&Cause)
                   ? "too little memory is left"
                   : Cause.what()));
}

bool Variant::canAfford(std::size_t Size) {
  if (jit::canAfford(Size))
    return true;
  giveUp(std::bad_alloc());
  return false;
}

void Variant::install(std::unique_ptr<jit::Code> Linked) {
  const jit::Code &Kept = *Compiled.emplace_back(std::move(Linked));
  if (Tiers)
    for (auto [Id, Body] : Kept.Parts)
      Tiers->Bodies[Id].store(Body, std::memory_order_release);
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

std::vector<jit::SavedUnit> Variant::units() const {
  std::vector<jit::SavedUnit> All;
  for (const std::unique_ptr<jit::Code> &Each : Compiled)
    if (isInUse(*Each, *Tiers))
      All.push_back(Each->Saved);
  return All;
}

analysis::Unit Variant::quickParts() const {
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

bool Variant::reuse(std::span<const jit::SavedUnit> Units,
                    Compiler::Origin From, Clock::time_point Start) {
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

void Variant::takeInheritance() {
  std::vector<jit::SavedUnit> Units = Native->units(For);
  if (!Tiers || Units.empty())
    return;
  withFallback([&] {
    if (canAfford(0) && reuse(Units, Compiler::Inherited, Clock::now()))
      Tiers->notePast();
  });
}

bool Variant::readWhole() {
  Clock::time_point Start = Clock::now();
  std::unique_ptr<jit::Code> Linked =
      NativeEntry ? nullptr : builder().readWhole();
  if (!Linked)
    return false;
  std::size_t Count = Linked->Parts.size();
  install(std::move(Linked));
  Native->record(Start, Compiler::Cached, Count);
  return true;
}

bool Variant::readUnits() {
  Clock::time_point Start = Clock::now();
  return !std::exchange(HasReadUnits, true) &&
         reuse(builder().readUnits(), Compiler::Cached, Start);
}

void Variant::compile(const analysis::Unit *Wanted,
                      const std::function<void()> &WhenReady) {
  Clock::time_point Start = Clock::now();
  install(builder().compile(Wanted));
  std::size_t Count = Compiled.back()->Parts.size();
  if (WhenReady)
    WhenReady();
  if (Wanted) {
    Native->setUnits(For, units());
    builder().writeUnits(units());
  }
  Native->record(Start, Compiler::Compiled, Count);
  if (std::string Why = jit::cacheProblem(Native->Target); !Why.empty())
    Native->log("passing over the cache in " +
                printable(Native->Target.CacheDirectory) + ": " + Why);
}

/// Compiles the rules that have no code, and all that the units have left out.
void Variant::compileTheRest() {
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

void Variant::withFallback(const std::function<void()> &Work) {
  try {
    std::lock_guard Lock(Compiling);
    runOnLargeStack(Work);
  } catch (const jit::Failure &Error) {
    if (Native->Use == Engine::Jit)
      throw;
    giveUp(Error);
  }
}

void Variant::prepare(bool ForEdits) {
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

Variant::Entry Variant::chooseTier(std::size_t Size) {
  if (Tiers)
    Tiers->noteRun(Size);
  if (Interpreted)
    return {interp::Code::runRule, &*Interpreted};
  prepare();
  return {NativeEntry, nullptr};
}

std::string Variant::listing(Listing Form) const {
  Lowered.M.reserveStack();
  if (Form == Listing::IR)
    return ir::print(Lowered.M);
  return jit::listing(Lowered, Native->Target, Form == Listing::Assembly);
}
