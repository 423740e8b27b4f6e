//===- Repl.h - The interactive prompt --------------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_PROMPT_REPL_H
#define METAJIT_TOOLS_PROMPT_REPL_H

#include "Options/Settings.h"

namespace metajit::cli {

/// Takes inputs and commands from standard input until it ends, or until
/// `:quit`. The idea is from the last section of the Little META report.
void runRepl(Settings Asked, Grammar Loaded);

} // namespace metajit::cli

#endif
