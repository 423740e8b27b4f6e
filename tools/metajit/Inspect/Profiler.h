//===- Profiler.h - Calls, failures and time by rule ------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_INSPECT_PROFILER_H
#define METAJIT_TOOLS_INSPECT_PROFILER_H

#include "metajit/Observer.h"

#include <chrono>
#include <string>
#include <unordered_map>
#include <vector>

namespace metajit::cli {

class Profiler final : public Observer {
public:
  /// All events are passed on to \p Inner, if there is one. The time that it
  /// takes is charged to no rule.
  explicit Profiler(Observer *Inner) : Inner(Inner) {}

  void enter(const RuleCall &Call) override;
  void leave(const RuleCall &Call, bool Matched) override;
  void step(std::string_view Line) override;
  bool wantsSteps() const override { return Inner && Inner->wantsSteps(); }

  /// A table of all runs so far, with the costliest rule first.
  std::string report();

private:
  using Clock = std::chrono::steady_clock;
  struct Cost {
    std::size_t Calls = 0, Matches = 0, Active = 0;
    /// In the rule itself, and with the rules that it calls.
    Clock::duration Self{0}, Total{0};
  };
  struct Frame {
    Cost *Rule;
    Clock::duration Began;
  };
  struct NameHash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  void chargeTime();
  void closeCallsFrom(std::size_t Depth);

  Observer *Inner;
  std::unordered_map<std::string, Cost, NameHash, std::equal_to<>> Costs;
  std::vector<Frame> Stack;
  /// The time spent in rules, which leaves out the time spent here.
  Clock::duration Elapsed{0};
  Clock::time_point Resumed;
};

} // namespace metajit::cli

#endif
