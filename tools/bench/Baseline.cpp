//===- Baseline.cpp - Our speed against that of an earlier release --------===//

#include "Compare.h"

#include <array>

using namespace bench;

/// Checks \p L on both engines, with this library and the baseline in turns.
static Report againstBaseline(const Setup &S, const Language &L) {
  Scratch Folder;
  std::vector<std::string> Files;
  for (const Input &In : L.Text.Files)
    Files.push_back(Folder.add(std::to_string(Files.size()), In.Text));
  const std::array<Path, 2> Libraries{BENCH_LIBRARY,
                                      S.Baseline / "libmetajit.so"};

  Report R;
  auto Measure = [&](const char *Engine, const std::string &Work,
                     Target Wanted) {
    std::array<std::vector<double>, 2> Times;
    for (unsigned Round = 0; Round < S.slowRounds(); ++Round)
      for (std::size_t I = 0; I < Libraries.size(); ++I) {
        Path Cache = Folder / ("cache" + std::to_string(I));
        std::vector<std::string> Command{"metajit-bench-worker", Libraries[I],
                                         Engine, Cache, L.Grammar};
        Command.insert(Command.end(), Files.begin(), Files.end());
        runProgram(Command, Cache, Folder / "time");
        Times[I].push_back(std::stod(readFile(Folder / "time")));
      }
    double Size = megabytes(L.Text.Files);
    R.add(ratio(Work + L.Grammar.filename().string(),
                {"metajit", true, {Size / median(Times[0])}},
                {"the baseline", true, {Size / median(Times[1])}}, Wanted));
  };
  Measure("jit", "Checking with ", atLeast(2.5));
  Measure("interp", "Interpreting ", atLeast(2));
  return R;
}

Report bench::compareWithBaseline(const Setup &S) {
  if (S.Baseline.empty())
    return leftOut("the comparison with an earlier release", "`--baseline`");
  Report R;
  std::optional<Language> Sql = S.Files.duckDb(), Java = S.Files.java();
  R.append(Sql ? againstBaseline(S, *Sql)
               : leftOut("SQL against the baseline", DuckDbFiles));
  R.append(Java ? againstBaseline(S, *Java)
                : leftOut("Java against the baseline", JavaFiles));
  R.append(againstBaseline(S, ada()));
  return R;
}
