//===- Searching.cpp - Search, replace and streams on a large log ---------===//

#include "Benchmarks.h"
#include "Generate.h"
#include "Peers/Peers.h"

#include <filesystem>
#include <string>
#include <vector>

using namespace bench;
using namespace metajit;

constexpr std::size_t LogSize = 200'000'000;

namespace {
/// One pattern with three captures, in both notations.
struct Query {
  std::string Name, Expression, Regex;
};
} // namespace

static Searcher searcherOf(const std::string &Expression, bool Bytes) {
  Options How{.Use = Engine::Jit};
  How.Bytes = Bytes;
  Grammar G = loaded(Grammar::fromExpression(Expression, How));
  return [G](const std::string &Text) {
    Captures Found;
    auto Add = [&Found](const Match &M) {
      ++Found.Matches;
      for (Node Capture : M.tree().root().children())
        Found.add(Capture.start(), Capture.end());
      return true;
    };
    if (!G.search(Text, Add, optionsFor(Goal::Tree)).ok())
      fail("the search has failed");
    return Found;
  };
}

Report bench::searchLog(const Setup &S) {
  const Query Queries[] = {
      {"a rare literal",
       "'Failed password for ' user:[a-z]+ ' from ' host:[0-9.]+ ' port ' "
       "port:[0-9]+",
       "Failed password for ([a-z]+) from ([0-9.]+) port ([0-9]+)"},
      {"no literal",
       "name:[a-z]+ [^a-z0-9] id:[0-9]+ [^A-Za-z0-9]+ next:[A-Za-z]+",
       "([a-z]+)[^a-z0-9]([0-9]+)[^A-Za-z0-9]+([A-Za-z]+)"}};
  const std::string Log = generate::systemLog(LogSize);
  Report R;
  Comparison Speeds{"Searching a log",
                    {},
                    {{"metajit", true, {}},
                     {"metajit, as bytes", true, {}},
                     {"PCRE2's JIT", false, {}},
                     {"RE2", false, {}}}};
  for (const Query &Q : Queries) {
    const Searcher All[] = {searcherOf(Q.Expression, /*Bytes=*/false),
                            searcherOf(Q.Expression, /*Bytes=*/true),
                            peers::pcre2Search(Q.Regex),
                            peers::re2Search(Q.Regex)};
    const Captures Wanted = All[0](Log);
    std::vector<Task> Tasks;
    for (const Searcher &Each : All)
      Tasks.emplace_back([&] {
        if (Each(Log) != Wanted || !Wanted.Matches)
          fail("the searches with " + Q.Name + " do not agree");
      });
    std::vector<double> Times = race(Tasks, S.slowRounds());
    Speeds.Inputs.push_back(Q.Name);
    for (std::size_t I = 0; I < Times.size(); ++I) {
      Speeds.Rows[I].Rates.push_back(static_cast<double>(Log.size()) / 1e6 /
                                     Times[I]);
      if (!Speeds.Rows[I].IsOurs)
        R.add({"Searching with " + Q.Name + ", against " + Speeds.Rows[I].Name,
               Times[I] / Times[0], "×", atLeast(1),
               against(Times[0], Times[I]) + " for " +
                   std::to_string(Wanted.Matches) + " matches"});
    }
    auto Latest = [&](std::size_t I) {
      const Comparison::Row &Row = Speeds.Rows[I];
      return Comparison::Row{Row.Name, Row.IsOurs, {Row.Rates.back()}};
    };
    R.Headlines.push_back({"Searching, with " + Q.Name,
                           {"generated log"},
                           {Latest(0), Latest(2), Latest(3)}});
    R.addCost(Topic::Streams, "Searching as bytes, with " + Q.Name,
              figure(Latest(1).mean()) + " MB/s",
              figure(Latest(0).mean()) + " MB/s as UTF-8");
  }
  R.Comparisons.push_back(Speeds);
  return R;
}

/// The median times of two commands, which must print the same.
static std::vector<double>
raceCommands(const Setup &S, const Scratch &Folder,
             const std::vector<std::vector<std::string>> &Commands) {
  std::vector<Task> Tasks;
  std::string First;
  for (const std::vector<std::string> &Command : Commands) {
    runProgram(Command, Folder / "cache", Folder / "output");
    std::string Printed = readFile(Folder / "output");
    std::filesystem::remove(Folder / "output");
    if (Tasks.empty())
      First = std::move(Printed);
    else if (Printed != First || First.empty())
      fail(Command[0] + " prints another text than " + Commands[0][0] + ' ' +
           Commands[0][1]);
    Tasks.emplace_back([&] { runProgram(Command, Folder / "cache"); });
  }
  return race(Tasks, S.slowRounds(), Clock::Wall);
}

Report bench::replaceInLog(const Setup &S) {
  Scratch Folder;
  Path Log = Folder.add("system.log", generate::systemLog(LogSize));
  // In this locale sed reads bytes, which is its fastest way.
  std::vector<double> Times = raceCommands(
      S, Folder,
      {{"metajit", "--replace", "-e",
        "a:[0-9]+ '.' b:[0-9]+ '.' [0-9]+ '.' [0-9]+ .PUT(a '.' b '.x.x')",
        Log},
       {"env", "LC_ALL=C", "sed", "-E",
        R"(s/([0-9]+)\.([0-9]+)\.[0-9]+\.[0-9]+/\1.\2.x.x/g)", Log}});
  Report R;
  R.add({"`--replace`, against `sed -E`", Times[1] / Times[0], "×", atLeast(5),
         against(Times[0], Times[1]) + " for 200 MB"});
  R.addCost(Topic::Streams, "`--replace` on 200 MB", duration(Times[0]),
            duration(Times[1]) + " for `sed -E`");
  return R;
}

Report bench::streamLog(const Setup &S) {
  Scratch Folder;
  Path Log = Folder.add("access.log", generate::accessLog(LogSize));
  Path Whole = shipped("access-log.ms");
  Path Records =
      Folder.add("records.ms", ".SYNTAX Record; .IMPORT '" + Whole.string() +
                                   "'; Record = Entry [\\r\\n]*; .END;");
  std::vector<double> Times = raceCommands(
      S, Folder,
      {{"metajit", "--stream", Records, Log}, {"metajit", Whole, Log}});
  Report R;
  R.add({"`--stream`, against the input parsed whole", Times[1] / Times[0], "×",
         atLeast(0.8), against(Times[0], Times[1]) + " for 200 MB"});
  R.addCost(Topic::Streams, "`--stream` on 200 MB", duration(Times[0]),
            duration(Times[1]) + " for one run over it all");
  return R;
}
