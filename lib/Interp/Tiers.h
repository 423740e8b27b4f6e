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
  Tiers(std::size_t NumParts, std::uint32_t TickBatch);
  virtual ~Tiers() = default;

  /// Called after each batch of ticks of a part, by the thread that runs it.
  virtual void noteTicks(const State &S, const char *Pos) noexcept = 0;

  /// Counts a tick, unless the part has native code, which it then returns.
  PartBody enter(analysis::PartId Id, const State &S, const char *Pos) {
    if (tick(Id))
      return nullptr;
    if (PartBody Found = Bodies[Id].load(std::memory_order_acquire);
        Found != Interpreted)
      return Found;
    Ticks[Id].fetch_add(1, std::memory_order_relaxed);
    noteTicks(S, Pos);
    return nullptr;
  }

  /// The usual case of enter(), which makes no call. It returns false, and does
  /// nothing, if the part is native or this tick would end a batch.
  bool tick(analysis::PartId Id) {
    std::atomic<std::uint32_t> &Counter = Ticks[Id];
    std::uint32_t Count = Counter.load(std::memory_order_relaxed);
    if (!(~Count & (TickBatch - 1)) || isNative(Id)) [[unlikely]]
      return false;
    Counter.store(Count + 1, std::memory_order_relaxed);
    return true;
  }

  bool isNative(analysis::PartId Id) const {
    return Bodies[Id].load(std::memory_order_relaxed) != Interpreted;
  }

  /// What stands for a part with no native code: a way into the interpreter.
  const PartBody Interpreted;
  /// A power of two.
  const std::uint32_t TickBatch;
  std::vector<PartLink> Bodies;
  std::vector<std::atomic<std::uint32_t>> Ticks;
};

} // namespace metajit::interp

#endif
