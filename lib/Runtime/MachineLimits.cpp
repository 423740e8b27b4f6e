//===- MachineLimits.cpp - Depth, steps, memory and time ------------------===//
//
// The engines count depth in a register, and burn one unit of fuel for each
// call and for each round of a loop that may take long. All else is looked at
// only when the fuel runs out. The stack then grows, if it must, to keep a
// margin for the calls until the next time.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Machine.h"
#include "metajit/System.h"

using namespace metajit;

void Machine::applyLimits() {
  const Limits &Limit = job().Loaded.Limit;
  const std::uint64_t Default = defaultMemoryLimit();
  Memory.Limit = Limit.MaxMemory ? Limit.MaxMemory : Default;

  // The margin is for the calls between two polls, and for one operation.
  constexpr std::size_t ForCalls = 16 << 20, ForOperation = 8 << 20;
  std::size_t FrameSize = job().Program.FrameSize, Calls = 1024;
  while (Calls > 1 && Calls * FrameSize > ForCalls)
    Calls /= 2;
  StackMargin = std::max(ForCalls, FrameSize) + ForOperation;

  // Far more than a call takes, as the stack grows only when it must.
  constexpr std::size_t PerCall = 8 << 10, Least = 512 << 20, First = 32 << 20;
  std::size_t Usable = std::min<std::size_t>(Memory.Limit, 2 * Default);
  std::size_t Most =
      Least + std::min<std::size_t>(Limit.MaxDepth, Usable / PerCall) * PerCall;
  if (Most > MaxStack) {
    MaxStack = 0;
    Stack.emplace(First, Most);
    MaxStack = Most;
  }
  if (!Stack->grow(StackMargin))
    throw std::bad_alloc();

  // One unit of fuel may pay for a scan of the whole input.
  const bool MayBeStopped = job().Asked.Cancel || job().Asked.Poll;
  if (Limit.Timeout.count() || MayBeStopped)
    while (Calls > 64 && Calls * input().size() > (std::size_t(1) << 30))
      Calls /= 2;
  FuelBurnt = 0;
  FullFuel = static_cast<std::int64_t>(Calls);
  Fuel = MayBeStopped ? 0 : FullFuel;
}

void Machine::poll(const char *Pos) {
  Fuel = FullFuel;
  if (job().MaxFuel && (FuelBurnt += FullFuel) > job().MaxFuel)
    halt(DiagnosticKind::StepLimit, Pos, "the run took too many steps");
  if (job().Asked.Progress)
    job().Asked.Progress->store(offset(Pos), std::memory_order_relaxed);
  if (job().Asked.Poll)
    callHost([this] { job().Asked.Poll(); });
  if (job().Asked.Cancel && job().Asked.Cancel->load(std::memory_order_relaxed))
    halt(DiagnosticKind::Cancelled, Pos, "the run was cancelled");
  if (job().Loaded.Limit.Timeout.count() &&
      std::chrono::steady_clock::now() >= job().Deadline)
    halt(DiagnosticKind::TimeLimit, Pos, "the run took too long");

  // The first megabyte is free, so that most runs never have to trim the stack.
  constexpr std::size_t Free = 1 << 20;
  std::size_t Used = Stack->depthOf(__builtin_frame_address(0));
  if (Used + StackMargin > MaxStack)
    halt(DiagnosticKind::DepthLimit, Pos,
         "nesting has used up the stack that the limits on depth and memory "
         "allow");
  if (Used > Free + StackCharged) {
    Memory.charge(Used - Free - StackCharged);
    StackCharged = Used - Free;
  }
  if (!Stack->grow(Used + StackMargin))
    halt(DiagnosticKind::MemoryLimit, Pos,
         "nesting has used up the memory that the system allows");
}

void Machine::countIdleRound(const char *Pos) {
  // Only new ground starts the count again, or a loop could keep it low for
  // ever by looking ahead.
  if (Pos > IdlePos) {
    IdlePos = Pos;
    IdleRounds = 0;
  }
  if (std::uint64_t Limit = job().Loaded.Limit.MaxSteps; ++IdleRounds > Limit)
    halt(DiagnosticKind::StepLimit, Pos,
         "a loop went round more than " + std::to_string(Limit) +
             " times without consuming input");
  tick(Pos);
}

void Machine::reachDepthLimit(const char *Pos) {
  halt(DiagnosticKind::DepthLimit, Pos,
       "calls nest more than " + std::to_string(job().Loaded.Limit.MaxDepth) +
           " deep");
}

void Machine::reachMemoryLimit(const char *Pos) {
  halt(DiagnosticKind::MemoryLimit, Pos,
       "the run needs more than " + std::to_string(Memory.Limit) +
           " bytes of memory");
}
