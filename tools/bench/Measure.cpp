//===- Measure.cpp - Clocks, races and memory -----------------------------===//

#include "Measure.h"
#include "metajit/Grammar.h"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <malloc.h>
#include <stdexcept>
#include <utility>

using namespace bench;

double bench::now(Clock Kind) {
  timespec Time{};
  clock_gettime(Kind == Clock::Process  ? CLOCK_PROCESS_CPUTIME_ID
                : Kind == Clock::Thread ? CLOCK_THREAD_CPUTIME_ID
                                        : CLOCK_MONOTONIC,
                &Time);
  return static_cast<double>(Time.tv_sec) + 1e-9 * Time.tv_nsec;
}

static double timeBatch(const Task &Work, std::size_t Count, Clock Kind) {
  double Start = now(Kind);
  for (std::size_t I = 0; I < Count; ++I)
    Work();
  return now(Kind) - Start;
}

double bench::timeOnce(const Task &Work, Clock Kind) {
  return timeBatch(Work, 1, Kind);
}

std::vector<double> bench::race(const std::vector<Task> &Tasks, unsigned Rounds,
                                Clock Kind, double ShortestBatch) {
  std::vector<std::size_t> Batches;
  for (const Task &Work : Tasks) {
    Work(); // The first run grows buffers, and may compile.
    std::size_t Count = 1;
    while (timeBatch(Work, Count, Kind) < ShortestBatch)
      Count *= 2;
    Batches.push_back(Count);
  }

  std::vector<std::vector<double>> Samples(Tasks.size());
  for (unsigned Round = 0; Round < Rounds; ++Round)
    for (std::size_t I = 0; I < Tasks.size(); ++I)
      Samples[I].push_back(timeBatch(Tasks[I], Batches[I], Kind) / Batches[I]);

  std::vector<double> Medians(Tasks.size());
  std::ranges::transform(Samples, Medians.begin(), median);
  return Medians;
}

double bench::median(std::vector<double> Values) {
  std::ranges::sort(Values);
  return (Values[(Values.size() - 1) / 2] + Values[Values.size() / 2]) / 2;
}

double bench::geometricMean(const std::vector<double> &Values) {
  double Sum = 0;
  for (double Value : Values)
    Sum += std::log(Value);
  return std::exp(Sum / Values.size());
}

/// The value on the first line "Key: value" of a file, or nothing.
static std::string field(const char *Path, std::string_view Key) {
  std::ifstream File(Path);
  for (std::string Line; std::getline(File, Line);)
    if (std::size_t At = Line.find(':');
        Line.starts_with(Key) && At < Line.size() - 1)
      return Line.substr(At + 2);
  return {};
}

static double memoryField(std::string_view Key) {
  std::string Kilobytes = field("/proc/self/status", Key);
  if (Kilobytes.empty())
    fail("this system does not tell how much memory is in use");
  return std::stod(Kilobytes) * 1024;
}

double bench::residentBytes() {
  malloc_trim(0);
  return memoryField("VmRSS");
}

double bench::peakGrowth(const Task &Work) {
  double Before = residentBytes();
  // See proc(5): this makes the peak start again from the present size.
  if (!(std::ofstream("/proc/self/clear_refs") << 5 << std::flush))
    fail("this system cannot reset the peak of memory");
  Work();
  return std::max(0.0, memoryField("VmHWM") - Before);
}

static cpu_set_t allowedCores() {
  cpu_set_t Cores;
  if (sched_getaffinity(0, sizeof Cores, &Cores) != 0)
    fail("cannot find the cores that may be used");
  return Cores;
}

CoreLimit::CoreLimit(unsigned Count) : Before(allowedCores()) {
  cpu_set_t Only;
  CPU_ZERO(&Only);
  CPU_SET(sched_getcpu(), &Only);
  for (int Core = 0; Core < CPU_SETSIZE; ++Core)
    if (CPU_ISSET(Core, &Before) && std::cmp_less(CPU_COUNT(&Only), Count))
      CPU_SET(Core, &Only);
  if (sched_setaffinity(0, sizeof Only, &Only) != 0)
    fail("cannot limit the cores in use");
}

CoreLimit::~CoreLimit() { sched_setaffinity(0, sizeof Before, &Before); }

unsigned bench::availableCores() {
  cpu_set_t Cores = allowedCores();
  return CPU_COUNT(&Cores);
}

std::string bench::describeMachine() {
  std::string Processor = field("/proc/cpuinfo", "model name");
  if (std::string Family = field("/proc/cpuinfo", "cpu family");
      !Family.empty())
    Processor += " (family " + Family + ")";
  return "metajit " + std::string(metajit::version()) + " on " +
         (Processor.empty() ? "an unnamed processor" : Processor) + ", " +
         std::to_string(availableCores()) +
         " cores, built with " BENCH_COMPILER ".";
}

void bench::fail(const std::string &Why) { throw std::runtime_error(Why); }
