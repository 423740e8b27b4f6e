//===- TieringPolicy.cpp - When to compile --------------------------------===//
//
// A run starts on the interpreter, which counts a tick each time that it enters
// a part. Whenever the ticks since the last unit have grown by an eighth, the
// parts that have become worth it are compiled on another thread, and the run
// moves to each as it next enters it. What is worth it depends on how much work
// is still to come:
//
// - A first run may well be the only one, so only the rest of its input counts.
//   A tenth of the way in, nine times the ticks so far are expected.
// - After that, as much is expected again as has been done. On a spare core a
//   compile delays nobody, so there it need not be sure to pay.
//
// With no core to spare, a run would take turns with the compiler and get
// little done on the interpreter. So a run that is long enough to repay a unit
// by itself sleeps until that is ready.
//
// A unit is quick (see JIT/Passes.cpp) unless there is a great deal of input.
// Native code has no ticks, so it is the bytes of all runs that tell when the
// quick units are worth compiling again, as one that is tuned.
//
//===----------------------------------------------------------------------===//

#include "API/TieringPolicy.h"
#include "API/Executable.h"
#include "Runtime/Machine.h"
#include "Support/LargeStack.h"

#include <sched.h>
#include <thread>
#include <unistd.h>

using namespace metajit;
using namespace metajit::detail;

/// The fixed cost of reading the cache, as a number of expressions.
constexpr std::size_t SmallProgram = 3000;

TieringPolicy::TieringPolicy(Executable &Of)
    : Tiers(Of.Lowered.parts().size(), Of.Lowered.M.Sizes.TickBatch), Of(Of),
      Sizes(Of.Lowered.M.Sizes),
      NextLook((Of.Lowered.size() + SmallProgram) * Sizes.TicksPerCachedExpr) {}

void TieringPolicy::noteRun(std::size_t Size) {
  // The count stops once it is high enough, so that threads do not contend for
  // it. Until then they may lose an update, which only delays tuning.
  std::uint64_t All = Bytes.load(std::memory_order_relaxed);
  if (All <= std::uint64_t(Sizes.BytesPerTunedExpr) * Of.Lowered.size())
    Bytes.store(All += Size, std::memory_order_relaxed);
  if (All >= TuningDue.load(std::memory_order_relaxed)) [[unlikely]] {
    TuningDue = UINT64_MAX;
    MayWait = false;
    wake();
  }
}

void TieringPolicy::notePast() {
  // What is interpreted now has either changed, or has never been hot. The
  // first kind should be native again soon, so the next look comes early.
  constexpr std::uint64_t FirstBatches = 4;
  HasPast = HasReadCache = true;
  NextLook = FirstBatches * TickBatch;
}

void TieringPolicy::noteQuickCode(std::size_t Size) {
  TuningDue = Size ? std::uint64_t(Sizes.BytesPerTunedExpr) * Size : UINT64_MAX;
}

bool TieringPolicy::repaysTuning(std::size_t Size) const {
  return Bytes >= std::uint64_t(Sizes.BytesPerTunedExpr) * Size;
}

static bool hasSpareCore() {
  cpu_set_t Cores;
  return !sched_getaffinity(0, sizeof(Cores), &Cores) && CPU_COUNT(&Cores) > 1;
}

/// Returns whether it has found any code.
bool TieringPolicy::readCache() {
  if (std::exchange(HasReadCache, true) ||
      Of.Native->Target.CacheDirectory.empty() || !Of.canAfford(0))
    return false;
  bool HasWhole = Of.readWhole();
  return Of.readUnits() || HasWhole;
}

/// What has run so far of the rules that an edit has changed. They were worth
/// compiling before, so they need not prove that again.
Choice TieringPolicy::chooseChanged(std::vector<std::uint32_t> Counts) {
  if (!HasPast)
    return {};
  const auto Changed = Of.builder().takeChangedRules();
  const analysis::Program &P = Of.Lowered;
  for (analysis::PartId Id = 0; Id < Counts.size(); ++Id)
    if (Counts[Id] && !Changed.contains(P.M.Rules[P.parts()[Id].Owner].Name))
      Counts[Id] = 0;
  return chooseHotParts(P, Counts, /*Outlook=*/Sizes.TicksPerExpr, SIZE_MAX,
                        /*MinGain=*/0);
}

Choice TieringPolicy::choose(bool Waits) {
  std::vector<std::uint32_t> Counts(Ticks.size());
  for (analysis::PartId Id = 0; Id < Counts.size(); ++Id)
    if (!isNative(Id))
      Counts[Id] = Ticks[Id].load(std::memory_order_relaxed);
  if (Choice Changed = chooseChanged(Counts); !Changed.Parts.Roots.empty())
    return Changed;
  // The first unit also starts LLVM, and its few small parts spend much of what
  // they save on going to and from the interpreter. A run that waits for it
  // needs a margin too, as its outlook rests on little of its input.
  const double NumUnits = !Of.Compiled.empty() ? 1 : Waits ? 6 : 3;
  // Each unit repeats the helpers that it needs, so they grow with the code
  // that there is. But only slowly, as the run has nothing of a unit until it
  // is done.
  const std::size_t MaxSize =
      Waits ? SIZE_MAX
            : std::max<std::size_t>(Sizes.UnitSize, CompiledSize / 8);
  return chooseHotParts(Of.Lowered, Counts, Outlook, MaxSize,
                        NumUnits * Sizes.TicksPerUnit);
}

/// Compiles the hottest parts if they are worth it, or else tunes the quick
/// units if that is due. Returns whether another step should follow at once.
bool TieringPolicy::step() {
  if (Of.Native->YieldsIn == getpid())
    return false;
  std::lock_guard Lock(Of.Compiling);
  Of.Lowered.M.reserveStack();
  // The counts so far may be of attempts that are inside this other code.
  if (bool HasLate = Of.takeLateUnits(); readCache() || HasLate)
    for (analysis::PartId Id = 0; Id < Ticks.size(); ++Id)
      if (isNative(Of.Lowered.parts()[Id].Owner))
        resetTicks(Id);
  const bool Waits = MayWait;
  Choice Next = choose(Waits);
  analysis::Unit &Wanted = Next.Parts;
  Wanted.IsQuick = !repaysTuning(CompiledSize += Wanted.Size);
  if (Wanted.Roots.empty()) {
    Wanted = Of.quickParts();
    if (Wanted.Roots.empty() || !repaysTuning(Wanted.Size))
      return false;
  }
  if (!Of.canAfford(Wanted.Size)) {
    NextLook = UINT64_MAX;
    return false;
  }
  // The host is not called while this is set, so the wait surely ends.
  MustWait = Waits;
  try {
    Of.compile(&Wanted, [this] { MustWait = false; });
  } catch (...) {
    MustWait = false;
    throw;
  }
  for (analysis::PartId Id : Next.Covered)
    resetTicks(Id);
  NextLook = nextLook(TicksAtUnit = AllTicks.load());
  return !Waits;
}

/// Each step is a job of its own, so that neither other grammars nor fork()
/// wait for more than one.
void TieringPolicy::schedule() {
  auto Job = [this, Self = Of.weak_from_this()] {
    std::shared_ptr<Executable> Alive = Self.lock();
    if (!Alive)
      return;
    bool GoesOn = false;
    try {
      runOnLargeStack([&] { GoesOn = step(); });
    } catch (const std::exception &Error) {
      NextLook = UINT64_MAX;
      Of.giveUp(Error);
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

void TieringPolicy::wake() {
  try {
    if (pid_t Self = getpid(); Busy.exchange(Self) != Self)
      schedule();
  } catch (const std::exception &) {
    // With no memory for a job, the interpreter goes on serving.
    Busy = 0;
  }
}

/// Native code has no ticks, so they come ever more slowly. Only those since
/// the last unit count here, or the rest of the program would wait ever longer.
std::uint64_t TieringPolicy::nextLook(std::uint64_t All) const {
  constexpr std::uint64_t FewBatches = 32;
  return All + std::max(FewBatches * TickBatch,
                        (All - std::min(All, TicksAtUnit.load())) / 8);
}

void TieringPolicy::look(const State &S, const char *Pos, std::uint64_t All) {
  // After the first run the ticks are those of earlier runs too, so they stand
  // for at least one byte done for every MaxTicksPerByte. WithSpareCore is the
  // outlook where a compile need not be sure to pay.
  constexpr double MaxTicksPerByte = 4, WithSpareCore = 128;
  // With more ticks than this for each byte, the grammar computes rather than
  // parses, and what is left of the input says nothing of the work to come.
  constexpr std::uint64_t MaxTicksOfParsing = 64;
  const std::uint64_t Size = S.End - S.Begin;
  const bool IsFirst =
      !HasPast && Bytes == Size && All / MaxTicksOfParsing < Size;
  const bool IsAlone = !hasSpareCore();
  const double Done = std::max(double(Pos - S.Begin),
                               IsFirst ? 1 : double(All) / MaxTicksPerByte);
  const double InThisRun = double(S.End - Pos) / Done;
  const double Later = IsFirst ? 0 : IsAlone && !HasPast ? 1 : WithSpareCore;
  Outlook = std::max(InThisRun, Later);
  // Each look starts a thread. What is left of a first run only shrinks, so if
  // nothing has been worth compiling, a look soon after would find the same.
  if (IsFirst && Of.engine() == Engine::Interpreter) {
    std::uint64_t Soon = nextLook(All);
    NextLook.compare_exchange_strong(Soon, 2 * All);
  }
  // A wait would count against a limit on time.
  MayWait = IsAlone && InThisRun >= Later && Sizes.InBackground &&
            !static_cast<const Machine &>(S).job().Loaded.Limit.Timeout.count();
  wake();
  if (MayWait)
    std::this_thread::yield();
}

void TieringPolicy::noteTicks(const State &S, const char *Pos) noexcept {
  // The run does a batch of ticks between two sleeps, so it can be cancelled.
  if (MustWait.load(std::memory_order_relaxed)) {
    CriticalSection Uncancelled;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  std::uint64_t All =
      AllTicks.fetch_add(TickBatch, std::memory_order_relaxed) + TickBatch;
  std::uint64_t Due = NextLook.load(std::memory_order_relaxed);
  if (All >= Due && NextLook.compare_exchange_strong(Due, nextLook(All)))
    look(S, Pos, All);
}
