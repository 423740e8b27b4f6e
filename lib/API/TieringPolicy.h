//===- TieringPolicy.h - When to compile ------------------------*- C++ -*-===//

#ifndef METAJIT_API_TIERINGPOLICY_H
#define METAJIT_API_TIERINGPOLICY_H

#include "API/HotParts.h"
#include "Interp/Tiers.h"

#include <atomic>
#include <cstdint>
#include <sys/types.h>

namespace metajit::detail {

class Executable;

/// Watches the ticks of an Executable under Engine::Auto, and has the parts
/// compiled that have become worth it.
class TieringPolicy final : public interp::Tiers {
public:
  explicit TieringPolicy(Executable &Of);

  /// A run on \p Size bytes is about to start.
  void noteRun(std::size_t Size);
  /// An earlier version of the grammar has run long enough to be compiled, so
  /// expect the same of this one. The caller holds Executable::Compiling.
  void notePast();
  /// The quick units now hold \p Size expressions.
  void noteQuickCode(std::size_t Size);
  void noteTicks(const State &S, const char *Pos) noexcept override;

private:
  /// Estimates the work to come, after \p All ticks so far, and calls wake().
  void look(const State &S, const char *Pos, std::uint64_t All);
  std::uint64_t nextLook(std::uint64_t All) const;
  /// Schedules a step, unless one is under way.
  void wake();
  void schedule();
  bool step();
  /// The next unit, for which the run \p Waits or not.
  Choice choose(bool Waits);
  Choice chooseChanged(std::vector<std::uint32_t> Counts);
  bool readCache();
  bool repaysTuning(std::size_t Size) const;

  Executable &Of;
  const Thresholds &Sizes;
  /// Executable::Compiling guards these.
  std::size_t CompiledSize = 0;
  bool HasReadCache = false;

  /// The bytes of all runs, which are counted only until they would repay
  /// tuning the whole program; and the count at which the quick units are to be
  /// tuned.
  std::atomic<std::uint64_t> Bytes = 0, TuningDue = UINT64_MAX;
  std::atomic<bool> HasPast = false;
  /// How many more ticks are expected for each tick so far.
  std::atomic<double> Outlook = 1;
  /// Whether the run is better off waiting for a unit, and is to do so now.
  std::atomic<bool> MayWait = false, MustWait = false;
  /// The ticks of all parts; their count when the last unit was ready; and that
  /// at which look() is next called.
  std::atomic<std::uint64_t> AllTicks = 0, TicksAtUnit = 0, NextLook;
  /// The process that has a step under way, or 0. A flag would not do, as a
  /// child of fork() inherits it without the thread that would clear it.
  std::atomic<pid_t> Busy = 0;
};

} // namespace metajit::detail

#endif
