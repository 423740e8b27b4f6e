//===- Latency.cpp - What it costs to get started -------------------------===//

#include "Benchmarks.h"
#include "Generate.h"

#include <algorithm>

using namespace bench;
using namespace metajit;

Report bench::parseSmallInput(const Setup &S) {
  constexpr std::string_view Small =
      R"({"id":4217,"name":"Ada","ok":true,"at":[51.5,0.1]})";
  static_assert(Small.size() == 50);
  // In one long array the cost of a call is spread too thin to be seen.
  constexpr int Copies = 1000;
  std::string Array = "[";
  for (int I = 1; I <= Copies; ++I)
    (Array += Small) += I < Copies ? ',' : ']';

  Report R;
  for (Goal Wanted : {Goal::Check, Goal::Tree}) {
    Parser Ours(shipped("json.ms"), Wanted);
    std::vector<double> Times =
        race({Ours.accepting(Small), Ours.accepting(Array)}, S.Rounds);
    double Parse = Times[1] / Copies;
    std::string Work = Wanted == Goal::Check ? "checking" : "to a tree";
    R.add({"A call on 50 bytes, over the parse itself, " + Work,
           (Times[0] - Parse) * 1e9, " ns", atMost(200),
           against(Times[0], Parse)});
    R.addCost(Topic::Library, "A run on 50 bytes of JSON, " + Work,
              duration(Times[0]), duration(Parse) + " within a long input");
  }
  return R;
}

Report bench::completeQuery(const Setup &S) {
  constexpr std::size_t Size = 1000;
  std::string Query = "SELECT t.id", Tail = " FROM trips t WHERE t.id > 0";
  for (int I = 1; Query.size() + Tail.size() < Size; ++I) {
    std::string N = std::to_string(I);
    Query += ", sum(t.fare" + N + " * (1 - t.rate)) AS net" + N;
    Tail += " AND t.zone" + N + " <> 'north'";
  }
  Query += Tail;
  const std::string Whole = Query + ';';

  Report R;
  Path File = S.Files.largestSqlGrammar();
  Grammar G = loaded(Grammar::fromFile(File));
  Parser Checker(File, Goal::Check, Engine::Interpreter);
  struct Job {
    const char *Where, *Ending, *Wanted;
  };
  // Where an operand can start, the list is at its longest.
  for (Job J : {Job{"in a keyword", " GRO", "GROUP"},
                Job{"at an operand", " AND t.id = ", "("}}) {
    Task Complete = [&, Text = Query + J.Ending] {
      if (!std::ranges::count(G.complete(Text).Items, J.Wanted,
                              &ExpectedItem::Text))
        fail(std::string("completion does not offer ") + J.Wanted);
    };
    Complete();
    std::vector<double> Times =
        race({Complete, Checker.accepting(Whole)}, S.Rounds);
    std::string What = "Completing 1 kB of SQL " + std::string(J.Where) + ": " +
                       File.filename().string();
    R.add({What, Times[0] * 1e3, " ms", atMost(1),
           figure(Times[0] / Times[1]) + "× a check on the interpreter"});
    R.addCost(Topic::Library, What, duration(Times[0]));
  }
  return R;
}

Report bench::startProcess(const Setup &S) {
  Scratch Folder;
  generate::Language Large = generate::language(300, 1);
  struct Job {
    std::string Name;
    Path Grammar, Input;
  };
  std::vector<Job> Jobs{
      {"lpl.ms", shipped("lpl.ms"), shipped("samples/gcd.lpl")},
      {S.Files.sqlGrammar().filename(), S.Files.sqlGrammar(),
       Folder.add("small.sql", "SELECT a, sum(b) FROM t WHERE c = 1;\n")},
      {"300 rules", Folder.add("large.ms", Large.Grammar),
       Folder.add("small.txt", Large.Sample)}};
  Report R;
  if (std::optional<Language> Sql = S.Files.duckDb())
    Jobs.push_back(
        {"duckdb.peg", Sql->Grammar, Folder.add("one.sql", "select 1;")});
  else
    R = leftOut("a whole process with DuckDB's SQL", DuckDbFiles);

  unsigned Runs = 0;
  auto Starting = [&](const std::vector<std::string> &Command) -> Task {
    return
        [&, Command] { runProgram(Command, Folder / std::to_string(++Runs)); };
  };
  std::vector<Task> Tasks{Starting({"metajit", "--version"}),
                          Starting({"metajit-bench-shared-llvm"})};
  for (const Job &J : Jobs)
    Tasks.push_back(Starting({"metajit", J.Grammar, J.Input}));
  std::vector<double> Times = race(Tasks, S.Rounds, Clock::Wall);

  R.add({"`metajit --version`, against a start with the shared LLVM",
         Times[0] / Times[1], "×", atMost(0.5), against(Times[0], Times[1])});
  for (std::size_t I = 2; const Job &J : Jobs) {
    R.add({"A whole process with " + J.Name + ", against `--version`",
           Times[I] / Times[0], "×", atMost(2), against(Times[I], Times[0])});
    R.addCost(Topic::StartUp, "A whole process on a small input: " + J.Name,
              duration(Times[I]), duration(Times[0]) + " for `--version`");
    ++I;
  }
  return R;
}

/// The median time that a newly loaded grammar takes to get its native code.
/// With a \p Cache, the code must come from there.
static double compileTime(const Path &File, Goal Wanted, unsigned Rounds,
                          const Path &Cache = {}) {
  std::vector<double> Times;
  // One round more fills the cache, and starts LLVM.
  for (unsigned Round = 0; Round <= Rounds; ++Round) {
    Grammar Fresh = loaded(
        Grammar::fromFile(File, {.Use = Engine::Jit, .CacheDirectory = Cache}));
    double Time = timeOnce([&] { Fresh.prepare(optionsFor(Wanted)); });
    if (Round == 0)
      continue;
    if ((Fresh.statistics().CacheHits == 0) != Cache.empty())
      fail("the cache was not used as asked for " + File.string());
    Times.push_back(Time);
  }
  return median(Times);
}

Report bench::loadFromCache(const Setup &S) {
  Scratch Folder;
  Report R;
  for (const Workload &W : workloads(S.Files)) {
    if (W.Wanted == Goal::Tree)
      continue;
    double Cold = compileTime(W.Grammar, W.Wanted, S.slowRounds());
    double Warm = compileTime(W.Grammar, W.Wanted, S.Rounds, Folder / "cache");
    R.add({"From the cache, against a cold compile: " + W.name(), Warm / Cold,
           "×", atMost(0.1), against(Warm, Cold)});
    R.addCost(Topic::StartUp, "Compiling all of " + W.name(), duration(Cold),
              duration(Warm) + " from the cache");
  }
  return R;
}

Report bench::compileCold(const Setup &S) {
  Report R;
  for (const Workload &W : workloads(S.Files))
    if (W.Grammar == S.Files.sqlGrammar())
      R.add({"A cold compile: " + W.name(),
             compileTime(W.Grammar, W.Wanted, S.slowRounds()), " s",
             atMost(1)});

  Scratch Folder;
  auto TimeFor = [&](unsigned Rules) {
    return compileTime(Folder.add("g.ms", generate::language(Rules, 1).Grammar),
                       Goal::Translate, S.slowRounds());
  };
  double Few = TimeFor(50), Many = TimeFor(500);
  R.add({"Compiling 500 rules, against 50", Many / Few, "×", atMost(15),
         against(Many, Few)});
  R.addCost(Topic::StartUp, "Compiling all of 500 rules, translating",
            duration(Many), duration(Few) + " for 50 rules");
  return R;
}
