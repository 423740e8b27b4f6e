//===- Reloading.cpp - Grammars that come and go in a running program -----===//

#include "Benchmarks.h"
#include "Generate.h"
#include "metajit/LiveGrammar.h"

#include <algorithm>
#include <sys/resource.h>
#include <thread>

using namespace bench;
using namespace metajit;

Report bench::loadAndUnload(const Setup &) {
  auto LoadEach = [](unsigned First, unsigned Last) {
    for (unsigned Seed = First; Seed <= Last; ++Seed) {
      generate::Language L = generate::language(6, Seed);
      Result Parsed = loaded(Grammar::fromText(L.Grammar, {.Use = Engine::Jit}))
                          .run(L.Sample);
      if (!Parsed.ok() || Parsed.engine() != Engine::Jit)
        fail("native code did not accept " + L.Sample);
    }
    return residentBytes() / 1e6;
  };
  double Early = LoadEach(1, 100), Late = LoadEach(101, 1000);
  Report R;
  R.add({"Growth from the 100th to the 1,000th load and unload", Late - Early,
         " MB", atMost(20),
         figure(Late) + " against " + figure(Early) + " MB"});
  return R;
}

/// How often this thread has given up its core to wait for something.
static long timesAsleep() {
  rusage Usage{};
  getrusage(RUSAGE_THREAD, &Usage);
  return Usage.ru_nvcsw;
}

/// The time that a task takes, with any wait. Where it never waited, time that
/// it lost to other programs is left out.
static double timeWithWaits(const Task &Work) {
  long Slept = timesAsleep();
  double Began = now(Clock::Wall), Busy = timeOnce(Work, Clock::Thread);
  return timesAsleep() == Slept ? Busy : now(Clock::Wall) - Began;
}

Report bench::swapWhileParsing(const Setup &) {
  constexpr unsigned Swaps = 100;
  LiveGrammar Live(
      loaded(Grammar::fromFile(shipped("json.ms"), {.Use = Engine::Jit})));
  Live.prepare();
  const std::string Text = generate::messages(2000);

  double Longest = 0;
  std::size_t Parses = 0, Faults = 0;
  std::jthread Reader([&](const std::stop_token &Stop) {
    Result Parsed;
    const Task Parse = [&] { Live.run(Text, Parsed); };
    for (Parse(); !Stop.stop_requested(); ++Parses) {
      Longest = std::max(Longest, timeWithWaits(Parse));
      Faults += !Parsed.ok() || Parsed.engine() != Engine::Jit;
    }
  });

  std::vector<double> Times;
  for (unsigned I = 0; I < Swaps; ++I) {
    std::string Word = "yes" + std::to_string(I);
    Times.push_back(timeOnce(
        [&] { loaded(Live.replaceRules("True : 'true' / '" + Word + "';")); },
        Clock::Wall));
    if (!Live.run(Word).ok())
      fail("a swap did not take effect");
  }
  Reader.request_stop();
  Reader.join();
  if (Faults || !Parses)
    fail("native code did not serve every parse during the swaps");

  Report R;
  R.add({"The longest parse during 100 swaps, against a swap",
         Longest / median(Times), "×", atMost(0.1),
         against(Longest, median(Times)) + "; " + std::to_string(Parses) +
             " parses"});
  R.addCost(Topic::Library, "The longest parse while rules are replaced",
            duration(Longest), duration(median(Times)) + " for a replacement");
  return R;
}
