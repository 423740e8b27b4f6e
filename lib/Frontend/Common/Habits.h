//===- Habits.h - Habits from other notations -------------------*- C++ -*-===//
//
// People bring comments and escapes from other tools. The error that those
// cause is often about something else: after `//` in a PEG, each word is a rule
// that is not defined.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_COMMON_HABITS_H
#define METAJIT_FRONTEND_COMMON_HABITS_H

#include "Frontend/Common/Term.h"
#include "IR/Module.h"

namespace metajit::frontend {

/// Makes the errors of \p Failed, in the files of \p M, speak of such a habit
/// where it is their likely cause.
void blameHabits(LoadError &Failed, const ir::Module &M);

/// Adds a warning to \p M for each class that takes characters for UTF-16.
void warnOfSurrogates(const Definitions &Rules, ir::Module &M);

} // namespace metajit::frontend

#endif
