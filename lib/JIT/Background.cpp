//===- Background.cpp - Compiling while the interpreter works -------------===//
//
// One thread takes the jobs in turn, and ends when there are none. exit() does
// not wait for it, as nothing that it uses is destroyed; see Statics.cpp. A
// child of fork() has the queue, with the job that was under way, but not the
// thread. It starts another when it next runs a grammar.
//
//===----------------------------------------------------------------------===//

#include "JIT/Jit.h"
#include "Support/LargeStack.h"
#include "Support/Mutex.h"

#include <csignal>
#include <cstdlib>
#include <deque>
#include <pthread.h>

using namespace metajit;

namespace {
struct Worker {
  Mutex Lock;
  /// A job stays here until it is done.
  std::deque<std::function<void()>> Queue;
  bool HasThread = false;
  /// Held while the thread calls the host.
  Mutex Telling;
  std::atomic<bool> IsExiting = false;
};
} // namespace

std::atomic<bool> jit::HasStrandedJobs = false;
static thread_local bool IsWorker = false;
/// Made by the first job.
static Worker *TheWorker = nullptr;

/// Waits for a call of the host that is under way, and prevents any more.
static void silenceAtExit() {
  TheWorker->IsExiting = true;
  if (!IsWorker)
    std::lock_guard Silent(TheWorker->Telling);
}

/// Runs in the child of a fork(), which has only the thread that forked.
static void forgetThread() {
  if (!TheWorker)
    return;
  TheWorker->HasThread = IsWorker;
  jit::HasStrandedJobs = !TheWorker->Queue.empty();
}

// The handler is registered at start-up. If the first job did that, another
// thread might be forking just then, and its child would miss it.
[[maybe_unused]] static const int ForgetsThread =
    pthread_atfork(nullptr, nullptr, forgetThread);

static Worker &worker() {
  static Worker &Only = []() -> Worker & {
    TheWorker = new Worker;
    std::atexit(silenceAtExit);
    return *TheWorker;
  }();
  return Only;
}

static void runJobs(Worker &W) {
  for (;;) {
    // What a job holds is freed without the lock, as that may call the host.
    std::function<void()> Done;
    std::unique_lock Guard(W.Lock);
    if (W.Queue.empty() || W.IsExiting) {
      W.HasThread = false;
      return;
    }
    std::function<void()> &Job = W.Queue.front();
    Guard.unlock();
    try {
      Job();
    } catch (...) {
      if (isThreadEnding())
        throw;
      // There is nobody to tell, and the interpreter goes on serving.
    }
    Guard.lock();
    Done = std::move(Job);
    W.Queue.pop_front();
  }
}

static void *work(void *) {
  IsWorker = true;
  Worker &W = worker();
  try {
    runJobs(W);
  } catch (...) {
    // The host has ended this thread, as Python does when it shuts down.
    std::function<void()> Dropped;
    std::lock_guard Guard(W.Lock);
    Dropped = std::move(W.Queue.front());
    W.Queue.pop_front();
    W.HasThread = false;
    jit::HasStrandedJobs = true;
    throw;
  }
  return nullptr;
}

/// The caller holds the lock.
static void startThread(Worker &W) {
  jit::HasStrandedJobs = false;
  if (W.HasThread || W.IsExiting || W.Queue.empty())
    return;
  // The host's signal handlers expect to run on its own threads. A new thread
  // inherits the mask, so it starts with all signals blocked.
  sigset_t All, Old;
  sigfillset(&All);
  pthread_sigmask(SIG_SETMASK, &All, &Old);
  pthread_t Thread;
  W.HasThread = !pthread_create(&Thread, nullptr, work, nullptr);
  pthread_sigmask(SIG_SETMASK, &Old, nullptr);
  if (W.HasThread)
    pthread_detach(Thread);
}

void jit::inBackground(std::function<void()> Work) {
  CriticalSection Section;
  Worker &W = worker();
  std::lock_guard Guard(W.Lock);
  W.Queue.push_back(std::move(Work));
  startThread(W);
}

void jit::restartThread() {
  std::lock_guard Guard(worker().Lock);
  startThread(worker());
}

void jit::tellHost(const std::function<void()> &Work) {
  if (!IsWorker)
    return callHost([&] { Work(); });
  std::shared_lock Guard(worker().Telling);
  if (!worker().IsExiting)
    callHost([&] { Work(); });
}
