//===- Memory.cpp - Address space, and too little of it -------------------===//

#include "Host.h"

#include <atomic>
#include <barrier>
#include <fstream>
#include <malloc.h>
#include <sys/resource.h>
#include <thread>
#include <unistd.h>
#include <vector>

using namespace metajit;
using namespace host;

constexpr std::size_t Megabyte = 1 << 20;
static const char Nest[] = "S = '(' S ')' / 'x';";

static std::string nested(std::size_t Depth) {
  return std::string(Depth, '(') + 'x' + std::string(Depth, ')');
}

static std::size_t mappedBytes() {
  std::size_t Pages = 0;
  std::ifstream("/proc/self/statm") >> Pages;
  return Pages * sysconf(_SC_PAGESIZE);
}

/// Lets the process map only \p Bytes more, as `ulimit -v` does.
static void allowOnly(std::size_t Bytes) {
  rlimit Limit{};
  getrlimit(RLIMIT_AS, &Limit);
  Limit.rlim_cur = mappedBytes() + Bytes;
  expect(!setrlimit(RLIMIT_AS, &Limit));
}

void host::addressSpace() {
  // The C library would map 64 MB for the heap of each thread.
  mallopt(M_ARENA_MAX, 1);
  constexpr int NumThreads = 20;
  Grammar G = load(Nest, {.Use = Use});
  G.prepare();
  const std::string Inputs[] = {"x", nested(900'000)};
  std::barrier Step(NumThreads + 1);
  auto Parse = [&](bool GoesDeep) {
    for (bool IsDeep : {false, GoesDeep}) {
      Step.arrive_and_wait();
      Step.arrive_and_wait();
      expect(G.run(Inputs[IsDeep]).ok());
    }
    Step.arrive_and_wait();
    Step.arrive_and_wait();
  };
  auto Measure = [&] {
    Step.arrive_and_wait();
    std::size_t Bytes = mappedBytes();
    Step.arrive_and_wait();
    return Bytes;
  };
  std::vector<std::jthread> Threads;
  Threads.reserve(NumThreads);
  for (int I = 0; I < NumThreads; ++I)
    Threads.emplace_back(Parse, I % 7 == 0);
  std::size_t Before = Measure(), Shallow = Measure(), AfterDeep = Measure();
  expect(Shallow - Before <= 64 * Megabyte * NumThreads);
  // What a deep run took is given back.
  expect(AfterDeep <= Shallow + 8 * Megabyte);
}

/// A deep run fails cleanly under low limits, and passes under every limit from
/// some point on.
void host::risingLimits() {
  constexpr int Refused = 3;
  Grammar G = load(Nest, {.Use = Use});
  // The tree and the stack compete for what there is.
  const RunOptions WithTree{.BuildTree = true};
  G.prepare(WithTree);
  const std::string Input = nested(500'000);
  auto RunWith = [&](std::size_t Room) {
    return inChild([&] {
      allowOnly(Room);
      try {
        Status Outcome = G.run(Input, WithTree).status();
        return Outcome == Status::LimitReached ? Refused
                                               : Outcome != Status::Accepted;
      } catch (const std::bad_alloc &) {
        return Refused;
      }
    });
  };
  expect(RunWith(4 * Megabyte) == Refused);
  bool HasPassed = false;
  for (std::size_t Room = 8 * Megabyte; Room < 1200 * Megabyte;
       Room += Room / 16) {
    int Status = RunWith(Room);
    expect(Status == 0 || (Status == Refused && !HasPassed));
    HasPassed = Status == 0;
    expect(HasPassed || Room < 512 * Megabyte);
  }
}

void host::noRoomToCompile() {
  std::atomic<bool> WasTold = false;
  Grammar G = loadCounter({.Log = [&](std::string_view Line) {
    if (Line.find("too little memory") != Line.npos)
      WasTold = true;
  }});
  count(G);
  allowOnly(24 * Megabyte);
  while (!WasTold)
    count(G);
  G.prepare();
  count(G);
  expect(G.statistics().Compiles == 0);
}
