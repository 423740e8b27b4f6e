//===- Lint.h - Likely mistakes in a grammar --------------------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_LINT_H
#define METAJIT_ANALYSIS_LINT_H

#include "IR/Module.h"

namespace metajit::analysis {

/// Warnings about \p M as a front end made it. They err towards silence.
Diagnostics lint(const ir::Module &M);

} // namespace metajit::analysis

#endif
