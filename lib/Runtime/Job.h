//===- Job.h - What a Machine is asked to run -------------------*- C++ -*-===//

#ifndef METAJIT_JOB_H
#define METAJIT_JOB_H

#include "Runtime/State.h"
#include "Runtime/Tables.h"
#include "metajit/Grammar.h"

#include <chrono>
#include <cstdint>
#include <string_view>

namespace metajit {

/// One program on one input.
struct Job {
  const Tables &Program;
  RuleBody Entry;
  std::uint32_t EntryRule;
  /// For the engine's own use.
  const void *Engine;
  std::string_view Input;
  const Options &Loaded;
  const RunOptions &Asked;
  /// When Limits::Timeout runs out, if it is set.
  std::chrono::steady_clock::time_point Deadline;
  /// The input was rejected once, so no deferred call may be made.
  bool IsRepeat = false;
  /// If not 0, the run reaches a limit after about this many calls and rounds.
  std::int64_t MaxFuel = 0;
};

} // namespace metajit

#endif
