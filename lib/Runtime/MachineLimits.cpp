//===- MachineLimits.cpp - Depth, steps, memory and time ------------------===//
//
// The engines count depth in a register, and burn one unit of fuel for each
// call and for each round of a loop that may take long. All else is looked at
// only when the fuel runs out. The stack has a margin for the calls in between.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Machine.h"

#include <unistd.h>

using namespace metajit;

static std::size_t defaultMemoryLimit() {
  static const std::size_t Half = static_cast<std::size_t>(
      sysconf(_SC_PHYS_PAGES) / 2 * sysconf(_SC_PAGESIZE));
  return Half;
}

static std::size_t stackMargin(const LargeStack &Stack) {
  return std::min<std::size_t>(Stack.size() / 2, 256 << 20);
}

void Machine::applyLimits() {
  const Limits &Limit = job().Loaded.Limit;
  Memory.Limit = Limit.MaxMemory ? Limit.MaxMemory : defaultMemoryLimit();

  // Far more than a call takes, as address space costs nothing until used.
  constexpr std::size_t PerCall = 8 << 10, Least = 512 << 20;
  std::size_t Usable = std::min(Memory.Limit, 2 * defaultMemoryLimit());
  std::size_t Wanted =
      Least + std::min<std::size_t>(Limit.MaxDepth, Usable / PerCall) * PerCall;
  if (Wanted > StackReserved) {
    StackReserved = 0;
    Stack.emplace(Wanted);
    StackReserved = Wanted;
  }

  // Half of the margin is for the host's functions and for LISP.
  std::size_t Room = stackMargin(*Stack) / 2, Calls = 1024;
  while (Calls > 1 && Calls * job().Program.FrameSize > Room)
    Calls /= 2;
  // One unit of fuel may pay for a scan of the whole input.
  if (Limit.Timeout.count() || job().Asked.Cancel)
    while (Calls > 64 && Calls * input().size() > (std::size_t(1) << 30))
      Calls /= 2;
  FuelBurnt = 0;
  FullFuel = static_cast<std::int64_t>(Calls);
  Fuel = job().Asked.Cancel ? 0 : FullFuel;
}

void Machine::poll(const char *Pos) {
  Fuel = FullFuel;
  if (job().MaxFuel && (FuelBurnt += FullFuel) > job().MaxFuel)
    halt(Status::LimitReached, Pos, "the run took too many steps");
  if (job().Asked.Progress)
    job().Asked.Progress->store(offset(Pos), std::memory_order_relaxed);
  if (job().Asked.Cancel && job().Asked.Cancel->load(std::memory_order_relaxed))
    halt(Status::Cancelled, Pos, "the run was cancelled");
  if (job().Loaded.Limit.Timeout.count() &&
      std::chrono::steady_clock::now() >= job().Deadline)
    halt(Status::LimitReached, Pos,
         "the run took too long; --timeout sets this limit");

  // The first megabyte is free, so that most runs never have to trim the stack.
  constexpr std::size_t Free = 1 << 20;
  std::size_t Used =
      reinterpret_cast<std::uintptr_t>(Stack->top()) -
      reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (Used > Stack->size() - stackMargin(*Stack))
    halt(Status::LimitReached, Pos,
         "nesting has used up the stack that --max-depth and --max-memory "
         "allow");
  if (Used > Free + StackCharged) {
    Memory.charge(Used - Free - StackCharged);
    StackCharged = Used - Free;
  }
}

void Machine::countIdleRound(const char *Pos) {
  // Only new ground starts the count again, or a loop could keep it low for
  // ever by looking ahead.
  if (Pos > IdlePos) {
    IdlePos = Pos;
    IdleRounds = 0;
  }
  if (std::uint64_t Limit = job().Loaded.Limit.MaxSteps; ++IdleRounds > Limit)
    halt(Status::LimitReached, Pos,
         "a loop went round more than " + std::to_string(Limit) +
             " times without consuming input; --max-steps sets this limit");
  tick(Pos);
}

void Machine::reachDepthLimit(const char *Pos) {
  halt(Status::LimitReached, Pos,
       "calls nest more than " + std::to_string(job().Loaded.Limit.MaxDepth) +
           " deep; --max-depth sets this limit");
}

void Machine::reachMemoryLimit(const char *Pos) {
  halt(Status::LimitReached, Pos,
       "the run needs more than " + std::to_string(Memory.Limit) +
           " bytes of memory; --max-memory sets this limit");
}
