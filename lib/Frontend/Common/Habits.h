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

/// Rewrites each error of \p Failed whose likely cause is such a habit, so that
/// it names the habit. \p M holds the files that the errors point into.
void blameHabits(LoadError &Failed, const ir::Module &M);

/// Adds a warning to \p M for each class that is written with the surrogates of
/// UTF-16, such as `[\uD83D\uDE00]`, and not with code points.
void warnOfSurrogates(const Definitions &Rules, ir::Module &M);

} // namespace metajit::frontend

#endif
