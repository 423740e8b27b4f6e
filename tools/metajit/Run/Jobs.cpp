//===- Jobs.cpp - Tasks side by side, with results in order ---------------===//
//
// No thread is set aside to read or to write, so N jobs keep N cores busy. Each
// job repeats three steps:
//
// 1. It fetches the next task, which gets the next number. One job at a time
//    does this, as it may read input.
// 2. It runs the task with no lock held, and records the results in memory.
// 3. It hands in the recording, and writes out all recordings that are now next
//    in order, whichever job made them.
//
// If task 5 is slow, the results of 6, 7 and so on wait for it. To bound that
// memory, no job fetches a task that is a whole Window ahead of the output.
//
//===----------------------------------------------------------------------===//

#include "Run/Jobs.h"

#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

using namespace metajit;
using namespace metajit::cli;

namespace {
/// What a task gave, kept until its turn.
class Recording final : public Sink {
public:
  void write(std::string_view Bytes) override { Text += Bytes; }
  void report(const Diagnostics &Messages) override {
    Reports.emplace_back(Text.size(), Messages);
  }

  /// Passes all of it to \p Out, and is then empty but keeps its memory.
  void replay(Sink &Out) {
    std::string_view All = Text;
    std::size_t Done = 0;
    for (const auto &[Offset, Messages] : Reports) {
      Out.write(All.substr(Done, Offset - Done));
      Out.report(Messages);
      Done = Offset;
    }
    Out.write(All.substr(Done));
    Out.flush();
    Text.clear();
    Reports.clear();
  }

private:
  std::string Text;
  std::vector<std::pair<std::size_t, Diagnostics>> Reports;
};

class WorkerPool {
public:
  WorkerPool(unsigned Jobs, const std::function<Task()> &Next, Sink &Out)
      : Window(std::size_t(4) * Jobs), Next(Next), Out(Out) {}

  void work(unsigned Job);
  std::exception_ptr Thrown;

private:
  Task fetch(std::size_t &Number);
  Recording deliver(std::size_t Number, Recording Results);

  /// How far the tasks may get ahead of the output.
  const std::size_t Window;

  /// This is apart from Delivering, as a job may wait long for input and must
  /// not hold up the output meanwhile. It is always taken first.
  std::mutex Fetching;
  const std::function<Task()> &Next;
  std::size_t Fetched = 0;
  bool Exhausted = false;

  std::mutex Delivering;
  std::condition_variable Advanced;
  Sink &Out;
  std::size_t Delivered = 0;
  std::map<std::size_t, Recording> Waiting;
  /// Recordings are reused, as fresh memory for each task would cost a page
  /// fault for each page of it.
  std::vector<Recording> Spare;
};
} // namespace

Task WorkerPool::fetch(std::size_t &Number) {
  std::lock_guard Lock(Fetching);
  {
    std::unique_lock Waiter(Delivering);
    Advanced.wait(Waiter,
                  [this] { return Thrown || Fetched - Delivered < Window; });
    if (Thrown || Exhausted)
      return {};
  }
  Task Work = Next();
  Exhausted = !Work;
  Number = Work ? Fetched++ : 0;
  return Work;
}

/// Returns an empty recording for the next task.
Recording WorkerPool::deliver(std::size_t Number, Recording Results) {
  std::lock_guard Lock(Delivering);
  Waiting.emplace(Number, std::move(Results));
  while (auto Due = Waiting.extract(Delivered)) {
    Due.mapped().replay(Out);
    Spare.push_back(std::move(Due.mapped()));
    ++Delivered;
  }
  Advanced.notify_all();
  if (Spare.empty())
    return {};
  Recording Empty = std::move(Spare.back());
  Spare.pop_back();
  return Empty;
}

void WorkerPool::work(unsigned Job) {
  try {
    std::size_t Number = 0;
    Recording Results;
    while (Task Work = fetch(Number)) {
      Work(Job, Results);
      Results = deliver(Number, std::move(Results));
    }
  } catch (...) {
    std::lock_guard Lock(Delivering);
    if (!Thrown)
      Thrown = std::current_exception();
    Advanced.notify_all();
  }
}

void cli::runInOrder(unsigned Jobs, const std::function<Task()> &Next,
                     Sink &Out) {
  if (Jobs == 1) {
    while (Task Work = Next()) {
      Work(0, Out);
      Out.flush();
    }
    return;
  }

  WorkerPool Workers(Jobs, Next, Out);
  std::vector<std::thread> Threads;
  Threads.reserve(Jobs);
  for (unsigned Job = 1; Job < Jobs; ++Job) {
    try {
      Threads.emplace_back([&Workers, Job] { Workers.work(Job); });
    } catch (const std::system_error &) {
      // The threads that the system did allow can do all of the work.
      break;
    }
  }
  Workers.work(0);
  for (std::thread &Thread : Threads)
    Thread.join();
  if (Workers.Thrown)
    std::rethrow_exception(Workers.Thrown);
}
