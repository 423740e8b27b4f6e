//===- Watch.h - Running again when a file changes --------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_WATCH_H
#define METAJIT_TOOLS_RUN_WATCH_H

#include "Options/Settings.h"

namespace metajit::cli {

/// Does what \p Asked says, and again after each change to the grammar, an
/// import or an input, until a signal ends the program. It throws Failure only
/// before the first run.
[[noreturn]] void watch(Settings Asked);

} // namespace metajit::cli

#endif
