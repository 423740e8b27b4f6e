//===- Mutex.cpp - Locks that fork() cannot strand ------------------------===//
//
// A thread that enters its outermost section adds itself to a count, and then
// looks whether a fork is pending. If so, it takes itself off again and waits.
// A fork first says that it is pending, and then waits for the counts to be
// zero. Each writes before it reads, so at least one sees the other.
//
// A child cannot find all the mutexes to unlock them. Instead each holds the
// *generation* in which it was taken, and a child starts a new generation, in
// which all that was taken before counts as free.
//
//===----------------------------------------------------------------------===//

#include "Support/Mutex.h"

#include <iterator>
#include <optional>
#include <pthread.h>
#include <utility>

using namespace metajit;

namespace {
/// How many threads are in a section. There are many such counts, so that
/// threads seldom write to the same cache line.
struct alignas(64) Occupancy {
  std::atomic<int> Count = 0;
};

struct ThreadSections {
  Occupancy *Counted = nullptr;
  unsigned Depth = 0, DepthAtFork = 0;
  /// What the host had set, while cancellation is disabled.
  std::optional<int> CancelState;
};
} // namespace

static Occupancy Occupancies[64];
static std::atomic<unsigned> NextOccupancy;
static std::atomic<int> PendingForks;
/// The upper half of Mutex::Taken in this process.
static std::uint32_t Generation;
static constinit thread_local ThreadSections Sections;

static void stepOut() {
  --Sections.Counted->Count;
  if (PendingForks)
    Sections.Counted->Count.notify_all();
}

static void stepIn() {
  if (!Sections.Counted)
    Sections.Counted = &Occupancies[NextOccupancy++ % std::size(Occupancies)];
  for (;;) {
    ++Sections.Counted->Count;
    int Forks = PendingForks;
    if (!Forks)
      return;
    stepOut();
    PendingForks.wait(Forks);
  }
}

/// Sets the number of sections that this thread is in, and gives the old one.
static unsigned setDepth(unsigned Depth) {
  if (Depth && !Sections.Depth)
    stepIn();
  else if (!Depth && Sections.Depth)
    stepOut();
  return std::exchange(Sections.Depth, Depth);
}

static void beforeFork() {
  // A signal handler may fork inside a section, and must not wait for itself.
  Sections.DepthAtFork = setDepth(0);
  ++PendingForks;
  for (Occupancy &Some : Occupancies)
    while (int Count = Some.Count)
      Some.Count.wait(Count);
}

static void afterForkInParent() {
  --PendingForks;
  PendingForks.notify_all();
  setDepth(Sections.DepthAtFork);
}

static void afterForkInChild() {
  Generation += 1 << 16;
  PendingForks = 0;
  for (Occupancy &Some : Occupancies)
    Some.Count = 0;
  setDepth(Sections.DepthAtFork);
}

[[maybe_unused]] static const int WatchesForks =
    pthread_atfork(beforeFork, afterForkInParent, afterForkInChild);

static void disableCancellation() {
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE,
                         &Sections.CancelState.emplace());
}

static void restoreCancellation() {
  if (std::optional<int> State = std::exchange(Sections.CancelState, {}))
    pthread_setcancelstate(*State, nullptr);
}

CriticalSection::CriticalSection() : IsOutermost(!Sections.CancelState) {
  setDepth(Sections.Depth + 1);
  if (IsOutermost)
    disableCancellation();
}

CriticalSection::~CriticalSection() {
  if (IsOutermost)
    restoreCancellation();
  setDepth(Sections.Depth - 1);
}

CriticalSection::Pause::Pause()
    : Depth(setDepth(0)), DefersCancellation(Sections.CancelState.has_value()) {
  restoreCancellation();
}

CriticalSection::Pause::~Pause() {
  if (DefersCancellation)
    disableCancellation();
  if (Depth)
    setDepth(Depth);
}

/// The shares that count: those taken before the last fork do not.
static std::uint32_t sharesIn(std::uint32_t Taken) {
  return Taken >> 16 == Generation >> 16 ? Taken - Generation : 0;
}

void Mutex::acquire(std::uint32_t Shares) {
  setDepth(Sections.Depth + 1);
  for (std::uint32_t Seen = Taken;;) {
    if (std::uint32_t Total = sharesIn(Seen) + Shares; Total <= Exclusive) {
      if (Taken.compare_exchange_weak(Seen, Generation + Total))
        return;
    } else {
      CriticalSection::Pause Waiting;
      Taken.wait(Seen);
      Seen = Taken;
    }
  }
}

void Mutex::release(std::uint32_t Shares) {
  // They are free already if the holder itself has forked, in a host function.
  std::uint32_t Seen = Taken;
  while (sharesIn(Seen) >= Shares &&
         !Taken.compare_exchange_weak(Seen, Seen - Shares))
    ;
  Taken.notify_all();
  setDepth(Sections.Depth - 1);
}
