//===- Scaling.cpp - Bad input, more input and more cores -----------------===//

#include "Benchmarks.h"
#include "Generate.h"

#include <algorithm>

using namespace bench;
using namespace metajit;

Report bench::rejectAtEnd(const Setup &S) {
  Report R;
  for (const Workload &W : workloads(S.Files)) {
    // No workload has a line that is one quote.
    const std::string &Good = W.Sample.Text, Bad = Good + "\n\"";
    Parser Ours(W.Grammar, W.Wanted);
    Task Reject = [&] {
      const Result &Parsed = Ours.run(Bad);
      if (Parsed.status() != Status::Rejected ||
          Parsed.diagnostics().at(0).Offset < Good.size())
        fail(W.name() + ": no error at the end of a damaged input");
    };
    std::vector<double> Times = race({Reject, Ours.accepting(Good)}, S.Rounds);
    R.add({"Rejecting at the last byte, against accepting: " + W.name(),
           Times[0] / Times[1], "×", atMost(5), against(Times[0], Times[1])});
  }
  auto [Best, Worst] =
      std::ranges::minmax_element(R.Findings, {}, &Finding::Value);
  R.addCost(Topic::Library, "Rejecting at the last byte, with the message",
            figure(Best->Value) + " to " + figure(Worst->Value) + "×",
            "the time to accept");
  return R;
}

Report bench::growInput(const Setup &S) {
  Report Time, Memory;
  for (const Workload &W : workloads(S.Files)) {
    const std::string &Small = W.Sample.Text, Large = W.Tenfold(Small);
    Parser Ours(W.Grammar, W.Wanted);
    std::vector<double> Times =
        race({Ours.accepting(Large), Ours.accepting(Small)}, S.Rounds);
    Time.add({"Ten times the input: " + W.name(), Times[0] / Times[1], "×",
              atMost(11), against(Times[0], Times[1])});
    if (W.Wanted != Goal::Check)
      continue;

    auto Kilobytes = [&](const std::string &Text) {
      Ours.forget();
      return peakGrowth(Ours.accepting(Text)) / 1e3;
    };
    double Less = Kilobytes(Small), More = Kilobytes(Large);
    // The kernel counts pages in batches, so it cannot show an exact zero.
    Memory.add({"More memory for ten times the input: " + W.name(),
                std::max(0.0, More - Less), " kB", atMost(256),
                figure(More) + " against " + figure(Less) + " kB"});
  }
  Time.append(Memory);
  return Time;
}

Report bench::useTwoJobs(const Setup &S) {
  Scratch Folder;
  std::string Log = generate::accessLog(200'000'000);
  Path File = Folder.add("access.log", Log), Grammar = shipped("access-log.ms");
  auto Run = [&](const char *Jobs, const Path &Output) {
    runProgram({"metajit", "--lines", Jobs, Grammar, File}, Folder / "cache",
               Output);
  };

  Parser Whole(Grammar, Goal::Translate);
  std::string_view Expected = Whole.accept(Log).output();
  std::vector<Task> Tasks;
  for (const char *Jobs : {"--jobs=1", "--jobs=2"}) {
    Run(Jobs, Folder / "output");
    if (readFile(Folder / "output") != Expected)
      fail(std::string(Jobs) + " gives another text than one run over the log");
    std::filesystem::remove(Folder / "output");
    Tasks.emplace_back([&, Jobs] { Run(Jobs, "/dev/null"); });
  }
  std::vector<double> Times = race(Tasks, S.slowRounds(), Clock::Wall);
  Report R;
  R.add({"`--lines --jobs=2`, against one job", Times[0] / Times[1], "×",
         atLeast(1.7), against(Times[1], Times[0]) + " for 200 MB"});
  R.addCost(Topic::Streams, "`--lines --jobs=2` on 200 MB", duration(Times[1]),
            duration(Times[0]) + " for one job");
  return R;
}
