//===- LispPrompt.h - The LISP prompt ---------------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_PROMPT_LISPPROMPT_H
#define METAJIT_TOOLS_PROMPT_LISPPROMPT_H

#include "Options/Settings.h"

namespace metajit::cli {

/// Evaluates the files that are Settings::Inputs, and then the forms on
/// standard input. Throws Failure if a file is bad, or a limit is reached.
void runLispPrompt(const Settings &Asked);

} // namespace metajit::cli

#endif
