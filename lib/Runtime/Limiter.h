//===- Limiter.h - Depth, steps, memory and time ----------------*- C++ -*-===//
//
// A run must stop at its limits, but to look at a clock on each call would cost
// more than the call. So the engines only count. They keep the depth in a
// register, and burn one unit of State::Fuel for each call and for each round
// of a loop that may take long. When the fuel runs out they *poll*: the time,
// the request to cancel and the stack are looked at, and the fuel is refilled.
//
// Rules run on a stack of the Limiter's own, and no call checks for room on it.
// Instead each poll grows the stack, if it must, to keep a margin that is
// enough for all the calls that one filling of fuel allows.
//
// Memory is counted where it is allocated; see Budget. A limit that is reached
// throws Halt.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_LIMITER_H
#define METAJIT_LIMITER_H

#include "Runtime/Job.h"
#include "Runtime/Problem.h"
#include "Support/LargeStack.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace metajit {

class Limiter {
public:
  Limiter(State &S, Budget &Memory) : S(S), Memory(Memory) {}

  /// Sets the limits of \p J, which must live until end(). Throws
  /// std::bad_alloc if there is no room for a stack.
  void begin(const Job &J);
  /// Gives back the memory that deep nesting has taken.
  void end() {
    if (StackCharged)
      releaseStack();
  }
  /// The stack that rules must run on.
  LargeStack &stack() { return *Stack; }

  void poll(const char *Pos);
  /// Counts a loop round that consumed no input.
  void countEmptyRound(const char *Pos);
  /// Starts that count again, as when LISP has read more input.
  void noteProgress() { EmptyRounds = 0; }

  [[noreturn]] void reachDepthLimit(const char *Pos) const;
  /// What to report where OverBudget was thrown.
  Problem memoryLimitAt(const char *Pos) const;

private:
  void releaseStack();
  [[noreturn]] void halt(DiagnosticKind Why, const char *Pos,
                         std::string Message) const;

  State &S;
  Budget &Memory;
  const Job *Current = nullptr;
  std::optional<LargeStack> Stack;
  std::size_t MaxStack = 0, StackMargin = 0;
  /// The part of the stack that Memory has been charged for.
  std::size_t StackCharged = 0;
  std::int64_t FullFuel = 0, FuelBurnt = 0;
  /// The rounds that consumed no input, since the first such round at EmptyPos.
  std::uint64_t EmptyRounds = 0;
  const char *EmptyPos = nullptr;
};

} // namespace metajit

#endif
