//===- Driver.h - From a command line to its results ------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_DRIVER_H
#define METAJIT_TOOLS_RUN_DRIVER_H

#include "IO/Failure.h"
#include "IO/Sink.h"
#include "Options/Settings.h"

namespace metajit::cli {

/// Loads the grammar, and prints its warnings if asked. Throws Failure.
Grammar loadGrammar(const Settings &Asked);

/// Prints \p G in the form that Settings::List names. Throws Failure.
void printListing(const Settings &Asked, const Grammar &G, Sink &Out);

/// Does, once, all that the command line asks of \p G. Throws Failure.
ExitStatus runGrammar(const Settings &Asked, const Grammar &G);

} // namespace metajit::cli

#endif
