//===- Lint.h - Likely mistakes in a grammar --------------------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_LINT_H
#define METAJIT_ANALYSIS_LINT_H

#include "IR/Module.h"

namespace metajit::analysis {

/// Warnings about \p M as a front end made it. They err towards silence.
/// \p KeywordAdvice ends the warning that a keyword matches the start of a
/// name.
Diagnostics lint(const ir::Module &M, std::string KeywordAdvice);

} // namespace metajit::analysis

#endif
