//===- Main.cpp - The benchmark's command line ----------------------------===//

#include "Benchmarks.h"
#include "Page.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>

using namespace bench;

namespace {
struct Benchmark {
  std::string Name;
  Report (*Run)(const Setup &);
  unsigned Cores = 1;
};
} // namespace

static const Benchmark Benchmarks[] = {{"duckdb", parseDuckDb},
                                       {"java", parseJava},
                                       {"lua", parseLua},
                                       {"recursion", recurseMutually},
                                       {"baseline", compareWithBaseline},
                                       {"json", checkJson},
                                       {"tree", buildJsonTree},
                                       {"emit", writeJsonTree},
                                       {"sql", parseSql},
                                       {"lpl", compileLpl},
                                       {"csv", translateCsv},
                                       {"interpreter", interpretJson},
                                       {"search", searchLog},
                                       {"replace", replaceInLog},
                                       {"stream", streamLog},
                                       {"small", parseSmallInput},
                                       {"complete", completeQuery},
                                       {"start", startProcess},
                                       {"cache", loadFromCache},
                                       {"compile", compileCold},
                                       {"compiled", runCompiled},
                                       {"large", parseLargeFile, 2},
                                       {"auto", chooseEngine, 2},
                                       {"warm-up", reachFullSpeed, 2},
                                       {"reject", rejectAtEnd},
                                       {"growth", growInput},
                                       {"jobs", useTwoJobs, 2},
                                       {"unload", loadAndUnload},
                                       {"swap", swapWhileParsing, 2}};

/// Prints what \p B found and adds it to \p All, or says why it failed.
static bool run(const Benchmark &B, const Setup &S, Report &All) {
  std::cout << "## " << B.Name << "\n" << std::endl;
  try {
    CoreLimit Pinned(B.Cores);
    Report Found =
        availableCores() < B.Cores
            ? leftOut('`' + B.Name + '`', std::to_string(B.Cores) + " cores")
            : B.Run(S);
    std::cout << Found.tables() << std::flush;
    All.append(Found);
    return true;
  } catch (const std::exception &Error) {
    std::cerr << "metajit-bench: error: " << B.Name << ": " << Error.what()
              << "\n\n";
    return false;
  }
}

int main(int Count, char **Arguments) try {
  std::string Folder, PageName, Baseline;
  std::vector<std::string> Names, Only;
  unsigned Rounds = 21;
  bool Gigabyte = false;
  for (const Benchmark &B : Benchmarks)
    Names.push_back(B.Name);

  CLI::App App("Times metajit and its peers. See docs/performance.md.",
               "metajit-bench");
  App.add_option("data", Folder,
                 "A folder of real inputs; what it lacks is generated")
      ->check(CLI::ExistingDirectory);
  CLI::Option *OnlyOption =
      App.add_option("--only", Only, "Run just these, with commas between them")
          ->delimiter(',')
          ->allow_extra_args(false)
          ->check(CLI::IsMember(Names));
  App.add_option("--rounds", Rounds, "How many times a median is taken from")
      ->capture_default_str()
      ->check(CLI::Range(1, 10000));
  App.add_flag("--gigabyte", Gigabyte, "Take the row `auto` up to 1 GB");
  App.add_option("--baseline", Baseline,
                 "A folder with the libmetajit.so of an earlier release")
      ->check(CLI::ExistingDirectory);
  App.add_option(
         "--write", PageName,
         "Replace the results in this Markdown page, and the chart beside it")
      ->check(CLI::ExistingFile)
      ->excludes(OnlyOption);
  try {
    App.parse(Count, Arguments);
  } catch (const CLI::ParseError &Error) {
    return App.exit(Error) ? 2 : 0;
  }

  std::optional<Page> Results;
  if (!PageName.empty())
    Results.emplace(PageName);

  std::cout << describeMachine() << "\n\n";
  Setup S{Data(Folder), Rounds, Baseline, Gigabyte};
  Report All;
  bool AllRight = true;
  for (const Benchmark &B : Benchmarks)
    if (Only.empty() || std::ranges::count(Only, B.Name))
      AllRight &= run(B, S, All);

  auto Targets = std::ranges::count_if(
      All.Findings, [](const Finding &F) { return F.Wanted.has_value(); });
  std::cout << Targets - std::ranges::count_if(All.Findings, &Finding::isMissed)
            << " of " << Targets << " targets met\n";
  if (Results && AllRight)
    Results->write(All, describeMachine());
  return AllRight ? 0 : 1;
} catch (const std::exception &Error) {
  std::cerr << "metajit-bench: error: " << Error.what() << "\n";
  return 2;
}
