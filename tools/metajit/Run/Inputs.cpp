//===- Inputs.cpp - Running a grammar over all inputs ---------------------===//

#include "Run/Inputs.h"
#include "Run/Jobs.h"

#include <algorithm>
#include <deque>
#include <optional>

using namespace metajit;
using namespace metajit::cli;

namespace {
/// Turns the inputs into tasks: a file each, or a batch of lines. Each job has
/// a Translator of its own, so a task uses that of the job that runs it.
class TaskSource {
public:
  TaskSource(const Settings &Asked, std::deque<Translator> &Translators)
      : Asked(Asked), Translators(Translators) {}

  Task nextFile();
  Task nextLines();

private:
  const Settings &Asked;
  std::deque<Translator> &Translators;
  std::size_t NextInput = 0;
  std::optional<Input> Open;
  std::optional<LineReader> Reader;
};
} // namespace

Task TaskSource::nextFile() {
  if (NextInput == Asked.Inputs.size())
    return {};
  return [this, Index = NextInput++](unsigned Job, Sink &To) {
    Translators[Job].translateFile(Asked.Inputs[Index], To);
  };
}

Task TaskSource::nextLines() {
  try {
    for (;; Reader.reset()) {
      if (!Reader) {
        if (NextInput == Asked.Inputs.size())
          return {};
        Reader.emplace(Open.emplace(Asked.Inputs[NextInput++], Asked));
      }
      if (std::optional<LineBatch> Next = Reader->next())
        return [this, Batch = std::move(*Next)](unsigned Job, Sink &To) {
          Translators[Job].translateLines(Batch, To);
        };
    }
  } catch (const InputFailure &Failed) {
    Reader.reset();
    // As a task, the message keeps its place among the results.
    return [this, Failed](unsigned Job, Sink &To) {
      Translators[Job].reportFailure(Failed, To);
    };
  }
}

Tally cli::translateInputs(const Settings &Asked, const Grammar &G, Sink &Out,
                           Observer *Watcher, const std::atomic<bool> *Cancel) {
  // An observer follows one run at a time.
  unsigned Jobs = Watcher ? 1 : Asked.Jobs;
  if (!Asked.Lines)
    Jobs = static_cast<unsigned>(
        std::clamp<std::size_t>(Asked.Inputs.size(), 1, Jobs));
  std::deque<Translator> Translators;
  for (unsigned Job = 0; Job < Jobs; ++Job)
    Translators.emplace_back(Asked, G, Watcher, Cancel);

  TaskSource Tasks(Asked, Translators);
  runInOrder(
      Jobs,
      [&]() -> Task {
        if (Cancel && *Cancel)
          return {};
        return Asked.Lines ? Tasks.nextLines() : Tasks.nextFile();
      },
      Out);
  Tally Sum;
  for (const Translator &Each : Translators)
    Sum.add(Each.tally());
  if (Asked.Streams == StreamMode::Search && !Sum.Matches)
    Sum.Status = std::max(Sum.Status, ExitStatus::Rejected);
  return Sum;
}
