//===- Lint.h - Warnings about a pair of grammars ---------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_LINT_H
#define METAJIT_FRONTEND_VINAR_LINT_H

#include "Classic/Paired/Pair.h"

namespace metajit::frontend::vinar {

/// Useless nonterminals, and why the grammar needs the general method.
Diagnostics lint(const paired::Pair &P);

} // namespace metajit::frontend::vinar

#endif
