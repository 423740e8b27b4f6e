//===- ResourceTest.cpp - Limits, memory, stacks and threads --------------===//

#include "Helpers.h"

#include <future>
#include <latch>
#include <pthread.h>
#include <stdexcept>
#include <thread>

using namespace metajit;
using namespace metajit::test;

static thread_local std::size_t Allocations;

// A sanitizer has its own malloc, and calls this hook from it. Otherwise the
// functions below stand in front of the C library's.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
#ifdef METAJIT_SANITIZED
void __sanitizer_malloc_hook(const volatile void *, size_t) { ++Allocations; }
#elif defined(__GLIBC__)
void *__libc_malloc(size_t), *__libc_realloc(void *, size_t);
METAJIT_API void *malloc(size_t Size) noexcept {
  return ++Allocations, __libc_malloc(Size);
}
METAJIT_API void *realloc(void *Old, size_t Size) noexcept {
  return ++Allocations, __libc_realloc(Old, Size);
}
#endif
}
// NOLINTEND(readability-identifier-naming)

TEST_CASE("A run into a result that has grown allocates nothing") {
  Options How = onEachEngine();
  How.Tests["known"] = [](Arguments) { return true; };
  How.Actions["use"] = [](Arguments) {};
  LiveGrammar Live(
      load("S = $(.ID '=' E .POP(*, V, K) .ASK(known, K) .ASET(K, 1, V)"
           "      .DO(use, K, V) .OUT(K, V));"
           "E = E '+' .NUMBER .POP(*, B, A) .CGEN(*, A + B) / .NUMBER;",
           How));
  const RunOptions Run{.BuildTree = GENERATE(false, true)};
  Result R;
  auto AllocationsOfARun = [&] {
    std::size_t Before = Allocations;
    Live.run("first = 1 + 2 + 3 second = 40 + 2", R, Run);
    return Allocations - Before;
  };
  REQUIRE(AllocationsOfARun() > 0);
  AllocationsOfARun();
  CHECK(AllocationsOfARun() == 0);
  CHECK(R.output() == "first   6\nsecond  42\n");
}

/// Counts for ever, without consuming input.
static const char Endless[] = "S = $(.EQ(A, 0) .CGEN(B, B + 1)) / 'x';";

TEST_CASE("Each limit ends a run, and no choice catches it") {
  Options How = onEachEngine();
  std::string Rules = Endless, Input;
  DiagnosticKind Kind = DiagnosticKind::Other;
  SECTION("Depth") {
    How.Limit.MaxDepth = 50;
    Rules = "S = '(' S ')' / .ANY*;";
    Input = std::string(100, '(');
    Kind = DiagnosticKind::DepthLimit;
  }
  SECTION("Steps") {
    How.Limit.MaxSteps = 1000;
    Kind = DiagnosticKind::StepLimit;
  }
  SECTION("Memory") {
    How.Limit.MaxMemory = 1 << 20;
    Rules = "S = $(.EQ(A, 0) .OUT('some output')) / 'x';";
    Kind = DiagnosticKind::MemoryLimit;
  }
  SECTION("Time") {
    How.Limit.MaxSteps = UINT64_MAX;
    How.Limit.Timeout = std::chrono::milliseconds(10);
    Kind = DiagnosticKind::TimeLimit;
  }
  Result R = load(Rules, How).run(Input);
  CHECK(R.status() == Status::LimitReached);
  CHECK(R.output().empty());
  REQUIRE(R.diagnostics().size() == 1);
  CHECK(R.diagnostics()[0].Kind == Kind);
  CHECK(R.diagnostics()[0].isLimit());
  CHECK(!mentions(R.diagnostics(), "--"));
}

TEST_CASE("Another thread can cancel a run", "[threads]") {
  Options How = onEachEngine();
  How.Limit.MaxSteps = UINT64_MAX;
  std::latch Running(1);
  How.Tests["running"] = [&](Arguments) { return Running.count_down(), true; };
  Grammar G = load("S = .ASK(running) $(.EQ(A, 0) .CGEN(B, B + 1));", How);
  std::atomic<bool> Cancel = false;
  auto Run = std::async(std::launch::async,
                        [&] { return G.run("", {.Cancel = &Cancel}); });
  Running.wait();
  Cancel = true;
  Result R = Run.get();
  CHECK(R.status() == Status::Cancelled);
  CHECK(R.diagnostics().at(0).Kind == DiagnosticKind::Cancelled);
}

TEST_CASE("A host that is polled can end a run") {
  Options How = onEachEngine();
  How.Limit.MaxSteps = UINT64_MAX;
  Grammar Endless = load("S = 'a' $(.EQ(A, 0) .CGEN(B, B + 1)) .PUT(B);", How);
  int Calls = 0;
  const RunOptions Throwing{.Poll = [&Calls] {
    if (++Calls % 5 == 0)
      throw std::range_error("");
  }};
  CHECK_THROWS_AS(Endless.run("a", Throwing), std::range_error);
  CHECK_THROWS_AS(Endless.complete("a ", Throwing), std::range_error);
  CHECK_THROWS_AS(Endless.replace("a", Throwing), std::range_error);
  CHECK(Calls == 15);

  std::atomic<bool> Cancel = false;
  Result R =
      Endless.run("a", {.Cancel = &Cancel, .Poll = [&] { Cancel = true; }});
  CHECK(R.status() == Status::Cancelled);
}

TEST_CASE("Threads share a grammar from its first run", "[threads]") {
  Engine Use = eachOf({Engine::Interpreter, Engine::Jit, Engine::Auto});
  Grammar G = load("S = $(.ID .CGEN(N, N + 1)) .PUT(N);", {.Use = Use});
  std::string Long;
  for (int I = 0; I < 20'000; ++I)
    Long += "word ";
  const Tree Shared =
      load("S = $.ID;", {}).run(Long, {.BuildTree = true}).tree();

  std::atomic<int> Wrong = 0;
  auto Parse = [&](bool WithTree) {
    Result R;
    for (int Round = 0; Round < 10; ++Round) {
      G.run(Long, R, {.BuildTree = WithTree});
      Wrong += R.output() != "20000";
      Wrong += G.run("a ?").diagnostics().at(0).Column != 3;
      Wrong += Shared.root().location().Line != 1;
    }
  };
  {
    std::jthread Threads[] = {
        std::jthread(Parse, false), std::jthread(Parse, false),
        std::jthread(Parse, true), std::jthread(Parse, true)};
  }
  CHECK(Wrong == 0);
}

/// Catch2's assertions stay on the main thread, so \p Work must make none.
static void onSmallStack(std::function<void()> Work) {
  pthread_attr_t Attributes;
  pthread_attr_init(&Attributes);
  REQUIRE(pthread_attr_setstacksize(&Attributes, 256 << 10) == 0);
  pthread_t Thread;
  auto Start = [](void *Function) -> void * {
    return (*static_cast<std::function<void()> *>(Function))(), nullptr;
  };
  REQUIRE(pthread_create(&Thread, &Attributes, Start, &Work) == 0);
  pthread_join(Thread, nullptr);
  pthread_attr_destroy(&Attributes);
}

TEST_CASE("Input nests 100,000 deep on a thread with a 256 KB stack") {
  constexpr std::size_t Depth = 100'000;
  Options How = onEachEngine();
  auto [Syntax, Text] = GENERATE(table<Notation, std::string>(
      {{Notation::MetaS, metaS("S = '(' S ')' / 'x';")},
       {Notation::LittleMeta, "(META 'S T) S: '( S ') +(L #1) / ID ; FIN"},
       {Notation::Michels, "|&\"(&.\")\"x"},
       {Notation::Vinar, "s ::= '(' s ')' => t ::= t '!';"
                         "s ::= 'x' => t ::= 'y';"},
       {Notation::Peg, "S <- '(' S ')' / 'x'"}}));
  INFO(Text);
  How.Syntax = Syntax;
  std::string Input = std::string(Depth, '(') + 'x' + std::string(Depth, ')');

  std::size_t Deepest = 0, Column = 0;
  onSmallStack([&, &Text = Text] {
    Grammar G = *Grammar::fromText(Text, How);
    std::size_t Open = 0;
    G.run(Input, {.BuildTree = true})
        .tree()
        .walk([&](Node) { return Deepest = std::max(Deepest, ++Open), true; },
              [&](Node) { --Open; });
    Input.back() = '(';
    Column = G.run(Input).diagnostics().at(0).Column;
  });
  CHECK(Deepest > Depth);
  CHECK(Column == Input.size());
}

TEST_CASE("A grammar nests as deep as it may on a thread with a 256 KB stack") {
  Options How = onEachEngine();
  std::string Body = "'x'", Input = "x";
  for (int I = 0; I < 300; ++I) {
    Body = "('a' " + Body + " / 'b')";
    Input = 'a' + Input;
  }
  bool Worked = false;
  onSmallStack([&] {
    Grammar G = *Grammar::fromText(metaS("S = " + Body + ";"), How);
    Worked = G.run(Input).ok() && G.listing(Listing::IR) &&
             G.warnings().empty() && G.withAlternative("S", "'c'");
  });
  CHECK(Worked);
}
