//===- Benchmarks.h - The rows of the benchmark -----------------*- C++ -*-===//

#ifndef METAJIT_BENCH_BENCHMARKS_H
#define METAJIT_BENCH_BENCHMARKS_H

#include "Report.h"
#include "Workload.h"

namespace bench {

struct Setup {
  Data Files;
  /// How many times a median is taken from.
  unsigned Rounds;
  /// The folder with the libmetajit.so of an earlier release, or empty.
  Path Baseline;
  /// Whether inputs go up to 1 GB, and not just to 100 MB.
  bool Gigabyte;

  /// The same for work that takes a good part of a second.
  unsigned slowRounds() const { return (Rounds + 6) / 7; }
};

// Each checks its answers, and fails if one is wrong. docs/performance.md says
// what they measure.

// Languages.cpp
Report parseDuckDb(const Setup &);
Report parseJava(const Setup &);
Report parseLua(const Setup &);
Report recurseMutually(const Setup &);

// Baseline.cpp
Report compareWithBaseline(const Setup &);

// Throughput.cpp
Report checkJson(const Setup &);
Report buildJsonTree(const Setup &);
Report writeJsonTree(const Setup &);
Report parseSql(const Setup &);
Report compileLpl(const Setup &);
Report translateCsv(const Setup &);
Report interpretJson(const Setup &);

// Latency.cpp
Report parseSmallInput(const Setup &);
Report completeQuery(const Setup &);
Report startProcess(const Setup &);
Report loadFromCache(const Setup &);
Report compileCold(const Setup &);

// AheadOfTime.cpp
Report runCompiled(const Setup &);

// Tiering.cpp
Report parseLargeFile(const Setup &);
Report chooseEngine(const Setup &);
Report reachFullSpeed(const Setup &);

// Scaling.cpp
Report rejectAtEnd(const Setup &);
Report growInput(const Setup &);
Report useTwoJobs(const Setup &);

// Searching.cpp
Report searchLog(const Setup &);
Report replaceInLog(const Setup &);
Report streamLog(const Setup &);

// Reloading.cpp
Report loadAndUnload(const Setup &);
Report swapWhileParsing(const Setup &);

} // namespace bench

#endif
