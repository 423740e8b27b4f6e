//===- Background.cpp - Compiling while the interpreter works -------------===//
//
// One thread takes the work in turn, and ends when there is none. exit() must
// not destroy LLVM's globals under it, and must not wait for a whole compile
// either. So a handler asks the thread to stop, and waits only for its next
// checkpoint.
//
//===----------------------------------------------------------------------===//

#include "JIT/Stages.h"

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>
#include <unistd.h>

using namespace metajit;

namespace {
struct Worker {
  std::mutex Lock;
  std::condition_variable Changed;
  std::deque<std::function<void()>> Queue;
  /// The process whose thread is at work; a child of fork() has none.
  std::atomic<pid_t> Busy = 0;
  std::atomic<bool> IsEnding = false;
  std::uint64_t NumCheckpoints = 0;
};
} // namespace

static thread_local bool IsWorker = false;

static Worker &worker() {
  // Never destroyed, as its thread may outlast main().
  static auto *const Only = new Worker;
  return *Only;
}

static void stopAtExit() {
  Worker &W = worker();
  W.IsEnding = true;
  if (W.Busy != getpid())
    return;
  std::unique_lock Guard(W.Lock);
  W.Changed.wait(Guard, [&] { return !W.Busy; });
}

void jit::checkpoint() {
  if (!IsWorker)
    return;
  Worker &W = worker();
  if (W.IsEnding) {
    std::unique_lock Guard(W.Lock);
    W.Busy = 0;
    W.Changed.notify_all();
    W.Changed.wait(Guard, [] { return false; });
  }
  // Handlers run in reverse order, and LLVM makes some of its globals on first
  // use. Registering again, ever more rarely, keeps ours ahead of theirs.
  if (std::has_single_bit(++W.NumCheckpoints))
    std::atexit(stopAtExit);
}

static void work() {
  IsWorker = true;
  // The host's handlers expect their own threads.
  sigset_t All;
  sigfillset(&All);
  pthread_sigmask(SIG_BLOCK, &All, nullptr);

  Worker &W = worker();
  std::unique_lock Guard(W.Lock);
  while (!W.Queue.empty() && !W.IsEnding) {
    std::function<void()> Next = std::move(W.Queue.front());
    W.Queue.pop_front();
    Guard.unlock();
    try {
      std::exchange(Next, nullptr)();
    } catch (...) {
      // There is nobody to tell, and the interpreter goes on serving.
    }
    Guard.lock();
  }
  W.Busy = 0;
  W.Changed.notify_all();
}

void jit::inBackground(std::function<void()> Work) {
  [[maybe_unused]] static const int Registered = std::atexit(stopAtExit);
  Worker &W = worker();
  std::lock_guard Guard(W.Lock);
  if (W.IsEnding)
    return;
  W.Queue.push_back(std::move(Work));
  if (W.Busy.exchange(getpid()) == getpid())
    return;
  try {
    std::thread(work).detach();
  } catch (const std::system_error &) {
    W.Busy = 0;
  }
}
