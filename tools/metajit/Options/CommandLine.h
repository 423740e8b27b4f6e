//===- CommandLine.h - From arguments to Settings ---------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_OPTIONS_COMMANDLINE_H
#define METAJIT_TOOLS_OPTIONS_COMMANDLINE_H

#include "Options/Settings.h"

#include <span>

namespace metajit::cli {

/// \p Arguments leaves out the program's name. Throws Failure if they are bad.
Settings parseCommandLine(std::span<char *const> Arguments);

} // namespace metajit::cli

#endif
