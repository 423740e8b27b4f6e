//===- Variant.cpp - A grammar for one purpose, in tiers ------------------===//
//
// Under Engine::Auto a run starts on the interpreter, which counts the ticks of
// each part. Now and then those that have become worth it are compiled, beside
// the run, and the run moves to each as it next enters it.
//
//===----------------------------------------------------------------------===//

#include "API/Variant.h"
#include "API/HotParts.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"
#include "metajit/System.h"

#include <sched.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::detail;

using Clock = std::chrono::steady_clock;

void Compiler::record(Clock::time_point Start, bool IsCached,
                      std::size_t Count) {
  auto Time = Clock::now() - Start;
  {
    std::lock_guard Lock(Counting);
    Costs.CompileTime += Time;
    ++(IsCached ? Costs.CacheHits : Costs.Compiles);
  }
  log((IsCached ? "read from the cache: " : "compiled: ") +
      std::to_string(Count) + " functions in " +
      std::to_string(Time / std::chrono::microseconds(1)) + " us");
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

class Variant::Climber final : public interp::Tiers {
public:
  explicit Climber(Variant &Of)
      : Tiers(Of.Lowered.Parts.size(), Of.Lowered.M.Sizes.TickBatch), Of(Of),
        Sizes(Of.Lowered.M.Sizes), UnitSize(Sizes.FirstUnit),
        NextLook((Of.Lowered.size() + SmallProgram) *
                 Sizes.TicksPerCachedExpr) {}
  void noteTicks(const State &S, const char *Pos) noexcept override;

private:
  /// Reading the cache costs as much again as for a program of this size.
  static constexpr std::size_t SmallProgram = 1000;

  void schedule();
  bool step();
  bool readCache();

  Variant &Of;
  const Thresholds &Sizes;
  /// Only the thread that has set Busy uses these.
  std::size_t UnitSize;
  bool HasReadCache = false;
  std::atomic<double> Outlook = 1;
  std::atomic<std::uint64_t> AllTicks = 0, NextLook;
  /// The process that is choosing or compiling. A child of fork() is not.
  std::atomic<pid_t> Busy = 0;
};

static bool hasSpareCore() {
  cpu_set_t Cores;
  return !sched_getaffinity(0, sizeof(Cores), &Cores) && CPU_COUNT(&Cores) > 1;
}

/// Returns whether the cache had anything.
bool Variant::Climber::readCache() {
  if (std::exchange(HasReadCache, true) ||
      Of.Native->Target.CacheDirectory.empty() || !Of.canAfford(0))
    return false;
  bool HasWhole = !Of.NativeEntry && Of.loadCached(/*Whole=*/true);
  if (!Of.loadCached(/*Whole=*/false) && !HasWhole)
    return false;
  // The counts so far are of parts that may now be covered.
  for (std::atomic<std::uint32_t> &Count : Ticks)
    Count.store(0, std::memory_order_relaxed);
  return true;
}

/// Compiles a unit if one is worth it, and then returns true.
bool Variant::Climber::step() {
  std::lock_guard Lock(Of.Compiling);
  if (readCache())
    return false;
  std::vector<std::uint32_t> Counts(Ticks.size());
  for (analysis::PartId Id = 0; Id < Counts.size(); ++Id)
    if (Bodies[Id].load(std::memory_order_relaxed) == Interpreted)
      Counts[Id] = Ticks[Id].load(std::memory_order_relaxed);
  Choice Next = chooseHotParts(Of.Lowered, Counts, Outlook, UnitSize);
  if (Next.Parts.Roots.empty())
    return false;
  if (!Of.canAfford(Next.Size)) {
    NextLook = UINT64_MAX;
    return false;
  }
  Of.compile(&Next.Parts);
  for (analysis::PartId Id : Next.Covered)
    Ticks[Id].store(0, std::memory_order_relaxed);
  // Units grow, as each repeats the tables and helpers that it needs.
  UnitSize += UnitSize / 2;
  return true;
}

/// Each step is a job of its own, so that neither other grammars nor fork()
/// wait for more than one.
void Variant::Climber::schedule() {
  auto Job = [this, Self = Of.weak_from_this()] {
    std::shared_ptr<Variant> Alive = Self.lock();
    if (!Alive)
      return;
    bool GoesOn = false;
    try {
      runOnLargeStack([&] { GoesOn = step(); });
    } catch (const std::exception &Error) {
      NextLook = UINT64_MAX;
      Of.Native->log(std::string("staying on the interpreter: ") +
                     Error.what());
    }
    if (GoesOn)
      schedule();
    else
      Busy = 0;
  };
  if (Sizes.InBackground)
    jit::inBackground(std::move(Job));
  else
    Job();
}

void Variant::Climber::noteTicks(const State &S, const char *Pos) noexcept {
  std::uint64_t All = AllTicks.fetch_add(TickBatch, std::memory_order_relaxed);
  std::uint64_t Due = NextLook.load(std::memory_order_relaxed);
  if (All < Due || !NextLook.compare_exchange_strong(Due, All + All / 8))
    return;
  // What is left of the input will take work in proportion. The ticks may be
  // those of earlier runs too, so a byte counts for only so many. On a core of
  // its own a compile delays nobody, and need not be sure to pay.
  constexpr double MaxTicksPerByte = 4, WithSpareCore = 32;
  double Done =
      std::max(double(Pos - S.Begin), double(All + 1) / MaxTicksPerByte);
  Outlook =
      std::max(double(S.End - Pos) / Done, hasSpareCore() ? WithSpareCore : 1);
  try {
    if (pid_t Self = getpid(); Busy.exchange(Self) != Self)
      schedule();
  } catch (const std::exception &) {
    // With no memory for a job, the interpreter goes on serving.
    Busy = 0;
  }
}

Variant::Variant(ir::Module M, std::shared_ptr<Compiler> Shared, bool IsDraft)
    : Lowered(std::move(M)), Native(std::move(Shared)) {
  if (Native->Use == Engine::Auto && !IsDraft && hasJit())
    Tiers = std::make_unique<Climber>(*this);
  if (Native->Use != Engine::Jit)
    Interpreted.emplace(Lowered, Tiers.get());
}

Variant::Variant(StoredProgram Stored, std::shared_ptr<Compiler> Shared)
    : Lowered(std::move(Stored.Shell), std::move(Stored.Runtime)),
      Native(std::move(Shared)), NativeEntry(Stored.Entry),
      HasNativeCode(true) {}

jit::Builder &Variant::builder() {
  return Building ? *Building : Building.emplace(Lowered, Native->Target);
}

bool Variant::canAfford(std::size_t Size) {
  if (jit::canAfford(Size))
    return true;
  Native->log("staying on the interpreter: too little memory is left");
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
}

bool Variant::loadCached(bool Whole) {
  if (Native->Target.CacheDirectory.empty())
    return false;
  Clock::time_point Start = Clock::now();
  std::size_t Count = 0;
  for (std::unique_ptr<jit::Code> &Linked : builder().loadCached(Whole)) {
    Count += Linked->Parts.size();
    install(std::move(Linked));
  }
  if (Count)
    Native->record(Start, /*IsCached=*/true, Count);
  return Count;
}

void Variant::compile(const analysis::Unit *Wanted) {
  Clock::time_point Start = Clock::now();
  install(builder().compile(Wanted));
  Native->record(Start, /*IsCached=*/false, Compiled.back()->Parts.size());
  if (std::string Why = jit::cacheProblem(Native->Target); !Why.empty())
    Native->log("passing over the cache in " +
                printable(Native->Target.CacheDirectory) + ": " + Why);
}

void Variant::compileWhole() {
  std::lock_guard Lock(Compiling);
  runOnLargeStack([this] {
    if (!NativeEntry && !loadCached(/*Whole=*/true))
      compile(nullptr);
  });
}

void Variant::prepare() {
  try {
    if (Native->Use != Engine::Interpreter && !NativeEntry && hasJit() &&
        (Native->Use == Engine::Jit || canAfford(Lowered.size())))
      compileWhole();
  } catch (const jit::Failure &Error) {
    if (Native->Use == Engine::Jit)
      throw;
    Native->log(std::string("staying on the interpreter: ") + Error.what());
  }
}

Variant::Entry Variant::chooseTier() {
  if (Interpreted)
    return {interp::Code::runRule, &*Interpreted};
  compileWhole();
  return {NativeEntry, nullptr};
}

std::string Variant::listing(Listing Form) const {
  if (Form == Listing::IR)
    return ir::print(Lowered.M);
  return jit::listing(Lowered, Native->Target, Form == Listing::Assembly);
}
