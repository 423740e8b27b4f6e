//===- TieringPolicy.h - When to compile ------------------------*- C++ -*-===//

#ifndef METAJIT_API_TIERINGPOLICY_H
#define METAJIT_API_TIERINGPOLICY_H

#include "Interp/Tiers.h"

#include <sys/types.h>

namespace metajit::detail {

class Executable;

/// Watches the ticks of a Executable under Engine::Auto, and has the parts
/// compiled that have become worth it.
class TieringPolicy final : public interp::Tiers {
public:
  explicit TieringPolicy(Executable &Of);

  /// A run on \p Size bytes is about to start.
  void noteRun(std::size_t Size);
  /// An earlier version of the grammar has run for long, and so will this. It
  /// needs Executable::Compiling.
  void notePast();
  /// So many expressions are now in quick units.
  void noteQuickCode(std::size_t Size);
  void noteTicks(const State &S, const char *Pos) noexcept override;

private:
  void look(const State &S, const char *Pos, std::uint64_t All);
  void wake();
  void schedule();
  bool step();
  void readCache();
  bool repaysTuning(std::size_t Size) const;

  Executable &Of;
  const Thresholds &Sizes;
  /// Executable::Compiling guards these.
  std::size_t UnitSize, CompiledSize = 0;
  bool HasReadCache = false;

  /// The input of all runs, as far as that can matter; and how much of it would
  /// repay compiling the quick units again.
  std::atomic<std::uint64_t> Bytes = 0, TuningDue = UINT64_MAX;
  std::atomic<bool> HasPast = false;
  /// How many ticks are expected for each one so far.
  std::atomic<double> Outlook = 1;
  /// Whether the run is better off waiting for a unit, and is to do so now.
  std::atomic<bool> MayWait = false, MustWait = false;
  std::atomic<std::uint64_t> AllTicks = 0, NextLook;
  /// The process that is choosing or compiling. A child of fork() is not.
  std::atomic<pid_t> Busy = 0;
};

} // namespace metajit::detail

#endif
