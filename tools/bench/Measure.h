//===- Measure.h - Clocks, races and memory ---------------------*- C++ -*-===//

#ifndef METAJIT_BENCH_MEASURE_H
#define METAJIT_BENCH_MEASURE_H

#include <functional>
#include <sched.h>
#include <string>
#include <vector>

namespace bench {

using Task = std::function<void()>;

enum class Clock {
  /// Processor time of all threads. It stops while another program has the
  /// core.
  Process,
  Thread,
  Wall
};

/// In seconds, as are all times here.
double now(Clock);
double timeOnce(const Task &, Clock = Clock::Process);

constexpr double UsualBatch = 2e-3;

/// The median time of each task. They take turns, so that all meet the same
/// conditions, and one that is too quick for the clock is timed in batches.
std::vector<double> race(const std::vector<Task> &, unsigned Rounds,
                         Clock = Clock::Process,
                         double ShortestBatch = UsualBatch);

double median(std::vector<double>);
double geometricMean(const std::vector<double> &);

/// Bytes of this process that are in memory, once the heap has given back what
/// is free.
double residentBytes();
/// How far above residentBytes() the process gets while the task runs.
double peakGrowth(const Task &);

/// Keeps this thread, and all that it starts, on \p Count cores, among them the
/// one where it is now.
class CoreLimit {
public:
  explicit CoreLimit(unsigned Count);
  CoreLimit(const CoreLimit &) = delete;
  CoreLimit &operator=(const CoreLimit &) = delete;
  ~CoreLimit();

private:
  cpu_set_t Before;
};

unsigned availableCores();
/// The processor, the compiler and the release, in a sentence.
std::string describeMachine();

/// Ends the benchmark that is running, with a std::runtime_error.
[[noreturn]] void fail(const std::string &Why);

} // namespace bench

#endif
