//===- Limiter.cpp - Depth, steps, memory and time ------------------------===//

#include "Runtime/Limiter.h"
#include "metajit/System.h"

#include <algorithm>
#include <string>
#include <utility>

using namespace metajit;

void Limiter::begin(const Job &J) {
  Current = &J;
  EmptyPos = S.Begin;
  EmptyRounds = 0;
  const Limits &Limit = J.Loaded.Limit;
  const std::uint64_t Default = defaultMemoryLimit();
  Memory.Limit = Limit.MaxMemory ? Limit.MaxMemory : Default;

  // The margin is for the calls between two polls, and for one operation.
  constexpr std::size_t ForCalls = 16 << 20, ForOperation = 8 << 20;
  std::size_t FrameSize = J.Program.FrameSize, Calls = 1024;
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

  // One unit of fuel may pay for a scan of the whole input. So on a large
  // input, a run that may have to stop in time polls more often.
  const bool MayBeStopped = J.Asked.Cancel || J.Asked.Poll;
  if (Limit.Timeout.count() || MayBeStopped)
    while (Calls > 64 && Calls * J.Input.size() > (std::size_t(1) << 30))
      Calls /= 2;
  FuelBurnt = 0;
  FullFuel = static_cast<std::int64_t>(Calls);
  S.Fuel = MayBeStopped ? 0 : FullFuel;
}

void Limiter::releaseStack() {
  Stack->trim();
  Memory.refund(std::exchange(StackCharged, 0));
}

void Limiter::halt(DiagnosticKind Why, const char *Pos,
                   std::string Message) const {
  throw Halt{{Problem::Here, std::move(Message), S.offset(Pos), Why}};
}

void Limiter::poll(const char *Pos) {
  S.Fuel = FullFuel;
  if (Current->MaxFuel && (FuelBurnt += FullFuel) > Current->MaxFuel)
    halt(DiagnosticKind::StepLimit, Pos, "the run took too many steps");
  if (Current->Asked.Progress)
    Current->Asked.Progress->store(S.offset(Pos), std::memory_order_relaxed);
  if (Current->Asked.Poll)
    callHost([this] { Current->Asked.Poll(); });
  if (Current->Asked.Cancel &&
      Current->Asked.Cancel->load(std::memory_order_relaxed))
    halt(DiagnosticKind::Cancelled, Pos, "the run was cancelled");
  if (Current->Loaded.Limit.Timeout.count() &&
      std::chrono::steady_clock::now() >= Current->Deadline)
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

void Limiter::countEmptyRound(const char *Pos) {
  // Only new ground starts the count again, or a loop could keep it low for
  // ever by looking ahead.
  if (Pos > EmptyPos) {
    EmptyPos = Pos;
    EmptyRounds = 0;
  }
  if (std::uint64_t Limit = Current->Loaded.Limit.MaxSteps;
      ++EmptyRounds > Limit)
    halt(DiagnosticKind::StepLimit, Pos,
         "a loop went round more than " + std::to_string(Limit) +
             " times without consuming input");
  if (--S.Fuel < 0)
    poll(Pos);
}

void Limiter::reachDepthLimit(const char *Pos) const {
  halt(DiagnosticKind::DepthLimit, Pos,
       "calls nest more than " +
           std::to_string(Current->Loaded.Limit.MaxDepth) + " deep");
}

Problem Limiter::memoryLimitAt(const char *Pos) const {
  return {Problem::Here,
          "the run needs more than " + std::to_string(Memory.Limit) +
              " bytes of memory",
          S.offset(Pos), DiagnosticKind::MemoryLimit};
}
