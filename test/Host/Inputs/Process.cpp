//===- Process.cpp - exit(), fork() and signals ---------------------------===//

#include "Host.h"

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <malloc.h>
#include <pthread.h>
#include <random>
#include <semaphore>
#include <thread>
#include <unistd.h>

using namespace metajit;
using namespace host;
using Clock = std::chrono::steady_clock;

static bool isCompiled(const Grammar &G) { return G.statistics().Compiles; }

static void runUntilCompiled(const Grammar &G) {
  while (!isCompiled(G))
    count(G);
}

/// Has \p G compiled, by the library's thread or by one of the host, and
/// returns after \p Delay.
static void startCompile(const Grammar &G, Clock::duration Delay) {
  Clock::time_point End = Clock::now() + Delay;
  if (G.options().Use == Engine::Jit) {
    std::thread([G] { G.prepare(); }).detach();
    std::this_thread::sleep_until(End);
  }
  while (Clock::now() < End)
    count(G);
}

/// Does \p Act in a new process for each round, at a random moment of a
/// compile. The process then exits.
static void atRandomMoments(const std::function<void(const Grammar &)> &Act) {
  constexpr int Early = 64, Late = 65;
  std::mt19937 Random(std::random_device{}());
  int NumEarly = 0;
  // For each way to compile, the span is kept near the time that it takes.
  std::chrono::duration<double> Spans[2] = {std::chrono::milliseconds(50),
                                            std::chrono::milliseconds(50)};
  for (int Round = 0; Round < Rounds || !NumEarly; ++Round) {
    auto &Span = Spans[Round % 2];
    auto Delay = std::chrono::duration_cast<Clock::duration>(
        Span * std::uniform_real_distribution()(Random));
    int Status = inChild([&] {
      Grammar G = loadCounter({.Use = Round % 2 ? Engine::Jit : Engine::Auto});
      startCompile(G, Delay);
      bool IsLate = isCompiled(G);
      Act(G);
      return IsLate ? Late : Early;
    });
    if (Status != Early && Status != Late)
      std::cerr << "round " << Round << " ended with " << Status << '\n';
    expect(Status == Early || Status == Late);
    NumEarly += Status == Early;
    Span *= Status == Early ? 1.05 : 0.7;
  }
  std::cout << Rounds << " clean, " << NumEarly
            << " of them before the compile had ended\n";
}

void host::exits() {
  // Other handlers take time, in which a compile goes on.
  std::atexit([] { usleep(5000); });
  atRandomMoments([](const Grammar &) {});
}

void host::forks() {
  atRandomMoments([](const Grammar &G) {
    auto GoOn = [&] {
      runUntilCompiled(G);
      G.prepare();
      count(G);
      return 0;
    };
    expect(inChild(GoOn) == 0);
    count(G);
  });
}

/// Another thread waits in a host function, under the library's locks, until
/// the fork is over. So does a thread of Python that wants the interpreter.
void host::forksInCallbacks() {
  static std::binary_semaphore Entered(0), Forked(0);
  static std::atomic<bool> IsArmed;
  auto Wait = [] {
    if (!IsArmed.exchange(false))
      return;
    Entered.release();
    Forked.acquire();
  };
  auto ForkDuring = [](const std::function<void()> &Work) {
    IsArmed = true;
    std::jthread Other(Work);
    Entered.acquire();
    expect(inChild([&] { return Work(), 0; }) == 0);
    Forked.release();
  };
  Options How{.Use = Engine::Jit, .Log = [=](std::string_view) { Wait(); }};
  if (hasJit()) {
    Grammar Eager = loadCounter(How);
    ForkDuring([&] { count(Eager); });

    How.Use = Engine::Auto;
    Grammar Lazy = loadCounter(How);
    ForkDuring([&] {
      // Here it is the library's thread that tells the log, once it has
      // compiled.
      while (Lazy.run("1 2 3").engine() != Engine::Jit)
        count(Lazy);
    });
  }

  How = {.Use = Use, .Resolver = [=](const std::string &) {
           Wait();
           return ".SYNTAX T; T = 'x'; .END;";
         }};
  LiveGrammar Live(load("S = 'y';", How));
  ForkDuring([&] {
    expect(bool(Live.replaceText(".SYNTAX S; .IMPORT 't.ms'; S = T; .END;")));
    expect(Live.run("x").ok());
  });
}

static void runLate(const char *When) {
  count(loadCounter({.Use = Use}));
  Expected<Grammar> Peg =
      Grammar::fromText("S <- 'a' { error_message \"no\" }",
                        {.Syntax = Notation::Peg, .Use = Use});
  Expected<Grammar> Lisp =
      Grammar::fromText("(META 'S T) S: ID .(PRINT (CADR (LIST 1 #1))) ; FIN",
                        {.Syntax = Notation::LittleMeta, .Use = Use});
  expect(Peg && Peg->run("a").ok() && !Peg->run("b").ok());
  expect(Lisp && Lisp->run("A").output() == "A\n");
  std::cout << When << '\n';
}

namespace {
struct LateRunner {
  ~LateRunner() { runLate(When); }
  const char *When;
};
} // namespace

void host::lateRuns() {
  // Freed memory is overwritten, so that any use of it shows.
  mallopt(M_PERTURB, 0x55);
  // This output is lost if the library keeps the streams from being flushed.
  std::ios::sync_with_stdio(false);
  // All of these are made before what the library makes, and so go after it.
  static LateRunner Static{"static"};
  std::atexit([] { runLate("atexit"); });
  std::thread([] {
    thread_local LateRunner Local{"thread_local"};
    pthread_key_t Key;
    pthread_key_create(&Key, [](void *) { runLate("key"); });
    pthread_setspecific(Key, &Local);
    runLate("thread");
  }).join();
  runLate("main");
}

/// The library's thread takes no signal, and the host's mask stays as it was.
void host::signals() {
  sigset_t Awaited, After;
  sigemptyset(&Awaited);
  sigaddset(&Awaited, SIGUSR1);
  static std::atomic<bool> WasMisdelivered;
  static const pthread_t Main = pthread_self();
  std::signal(SIGUSR1, [](int) {
    WasMisdelivered = WasMisdelivered || !pthread_equal(pthread_self(), Main);
  });
  // Signals come all the time, and may go to any thread that lets them in.
  pthread_sigmask(SIG_BLOCK, &Awaited, nullptr);
  std::jthread Sender([](const std::stop_token &Stop) {
    while (!Stop.stop_requested()) {
      kill(getpid(), SIGUSR1);
      usleep(50);
    }
  });
  pthread_sigmask(SIG_UNBLOCK, &Awaited, nullptr);
  auto Log = [](std::string_view) {
    sigset_t Mask;
    pthread_sigmask(SIG_BLOCK, nullptr, &Mask);
    expect(pthread_equal(pthread_self(), Main) || sigismember(&Mask, SIGUSR1));
  };
  for (int Round = 0; Round < Rounds; ++Round)
    runUntilCompiled(loadCounter({.Log = Log}));
  pthread_sigmask(SIG_BLOCK, nullptr, &After);
  expect(!WasMisdelivered && !sigismember(&After, SIGUSR1));
}
