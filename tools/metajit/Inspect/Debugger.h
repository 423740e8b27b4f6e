//===- Debugger.h - Stopping a run, and looking at it -----------*- C++ -*-===//

#ifndef METAJIT_TOOLS_INSPECT_DEBUGGER_H
#define METAJIT_TOOLS_INSPECT_DEBUGGER_H

#include "Inspect/Tracer.h"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace metajit::cli {

/// Follows the runs of the prompt: traces them, and stops them where asked.
class Debugger final : public Observer {
public:
  /// \p Stopped is called at each stop, and the run goes on when it returns.
  Debugger(RuleSet Traced, std::function<void()> Stopped)
      : Traced(std::move(Traced)), Trace(this->Traced),
        Stopped(std::move(Stopped)) {}

  RuleSet Traced, Breakpoints;

  void enter(const RuleCall &Call) override;
  void leave(const RuleCall &Call, bool Matched) override;
  void step(std::string_view Line) override;
  bool wantsSteps() const override { return Trace.wantsSteps(); }

  /// Forgets the last run.
  void reset();
  bool isStopped() const { return Current; }
  /// Also stops at the next entry to any rule, or exit from one.
  void stopAtNextEvent() { StopWithin = SIZE_MAX; }
  /// Also stops when the innermost call under way ends.
  void stopAtExit() { StopWithin = Calls.size(); }

  /// The calls under way at a stop, the innermost first.
  std::string describeCalls() const;
  /// The state at a stop, or else as the last run's start rule left it.
  std::optional<Snapshot> snapshot() const;

private:
  void stop(const RuleCall &Call, const std::string &Event);

  struct OpenCall {
    std::string Rule;
    Location Start;
  };

  Tracer Trace;
  std::function<void()> Stopped;
  const RuleCall *Current = nullptr;
  std::vector<OpenCall> Calls;
  /// Events of calls that are less deep than this stop the run.
  std::size_t StopWithin = 0;
  std::optional<Snapshot> Final;
};

/// \p Entries under a \p Title, one a line.
std::string describeEntries(std::string_view Title,
                            const std::vector<Snapshot::Entry> &Entries);

} // namespace metajit::cli

#endif
