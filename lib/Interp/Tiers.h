//===- Tiers.h - Counting, and handing over to native code ------*- C++ -*-===//

#ifndef METAJIT_INTERP_TIERS_H
#define METAJIT_INTERP_TIERS_H

#include "Analysis/Parts.h"
#include "Runtime/State.h"

namespace metajit::interp {

/// The interpreter counts a *tick* each time that it enters a part, and hands a
/// part over as soon as there is native code for it. Any number of threads may
/// run while another adds code. Their increments are not atomic, and may lose
/// ticks. That is harmless, as the counts only decide what is compiled when.
class Tiers {
public:
  using Counter = std::atomic<std::uint32_t>;

  Tiers(std::size_t NumParts, std::uint32_t TickBatch);
  virtual ~Tiers() = default;

  /// Called after each batch of ticks of a part, by the thread that runs it.
  virtual void noteTicks(const State &S, const char *Pos) noexcept = 0;

  /// Counts a tick, unless the part has native code, which it then returns.
  PartBody enter(analysis::PartId Id, const State &S, const char *Pos) {
    if (PartBody Found = Bodies[Id].load(std::memory_order_acquire);
        Found != Interpreted)
      return Found;
    if (!tick(Ticks[Id], TickBatch - 1)) [[unlikely]] {
      Ticks[Id].fetch_add(1, std::memory_order_relaxed);
      noteTicks(S, Pos);
    }
    return nullptr;
  }

  /// Counts a tick, unless it would be the last of a batch, and says whether it
  /// has. If so there is no need to enter(). \p Mask is TickBatch - 1.
  static bool tick(Counter &Of, std::uint32_t Mask) {
    std::uint32_t Count = Of.load(std::memory_order_relaxed) + 1;
    if (!(Count & Mask)) [[unlikely]]
      return false;
    Of.store(Count, std::memory_order_relaxed);
    return true;
  }

  /// Starts a part's count afresh. That of a native part is left just short of
  /// a whole batch, so tick() need not look at the link. Should a run overwrite
  /// it, the part is handed over at the end of the batch.
  void resetTicks(analysis::PartId Id) {
    Ticks[Id].store(isNative(Id) ? TickBatch - 1 : 0,
                    std::memory_order_relaxed);
  }

  void install(analysis::PartId Id, PartBody Native) {
    Bodies[Id].store(Native, std::memory_order_release);
    resetTicks(Id);
  }

  bool isNative(analysis::PartId Id) const {
    return Bodies[Id].load(std::memory_order_relaxed) != Interpreted;
  }

  /// What stands for a part with no native code: a way into the interpreter.
  const PartBody Interpreted;
  /// A power of two.
  const std::uint32_t TickBatch;
  std::vector<PartLink> Bodies;
  std::vector<Counter> Ticks;
};

} // namespace metajit::interp

#endif
