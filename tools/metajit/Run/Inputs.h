//===- Inputs.h - Running a grammar over all inputs -------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_INPUTS_H
#define METAJIT_TOOLS_RUN_INPUTS_H

#include "Run/Translator.h"

#include <atomic>

namespace metajit::cli {

/// Runs \p G on each of Settings::Inputs, or on each of their lines.
Tally translateInputs(const Settings &Asked, const Grammar &G, Sink &Out,
                      Observer *Watcher,
                      const std::atomic<bool> *Cancel = nullptr);

} // namespace metajit::cli

#endif
