//===- Running.h - The runs that a stream makes -----------------*- C++ -*-===//

#ifndef METAJIT_API_RUNNING_H
#define METAJIT_API_RUNNING_H

#include "API/GrammarImpl.h"
#include "Runtime/Problem.h"
#include "Runtime/Series.h"

#include <string_view>
#include <vector>

namespace metajit::detail {

struct SeriesOutcome {
  Status Outcome = Status::Accepted;
  Engine Ran = Engine::Interpreter;
  std::vector<Problem> Problems;
};

/// Runs the program \p For on \p Window.
SeriesOutcome runSeries(GrammarImpl &G, transforms::Purpose For,
                        std::string_view Window, const RunOptions &Asked,
                        Series &Scan);

struct Explanation {
  Status Outcome;
  Diagnostics Messages;
};

/// Makes an ordinary run on \p Text, to get the messages of a record that is
/// known to be bad. The host's actions are not called.
Explanation explainRecord(GrammarImpl &G, std::string_view Text,
                          const RunOptions &Asked);

} // namespace metajit::detail

#endif
