//===- Jobs.h - Tasks side by side, with results in order -------*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_JOBS_H
#define METAJIT_TOOLS_RUN_JOBS_H

#include "IO/Sink.h"

#include <functional>

namespace metajit::cli {

/// Its first argument is the number of the job that runs it, from 0.
using Task = std::function<void(unsigned, Sink &)>;

/// Runs the tasks that \p Next gives, until it gives an empty one, on \p Jobs
/// threads. \p Out gets what it would get from one, and only a few results ever
/// wait in memory. \p Next is called by one thread at a time. The first
/// exception stops all jobs and passes through.
void runInOrder(unsigned Jobs, const std::function<Task()> &Next, Sink &Out);

} // namespace metajit::cli

#endif
