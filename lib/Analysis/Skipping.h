//===- Skipping.h - What skipping leaves for a test -------------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_SKIPPING_H
#define METAJIT_ANALYSIS_SKIPPING_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

/// The alternatives of the loop that skips text, if it is a loop. None of them
/// can match where skipping has just ended.
ir::ExprList findSkippedRounds(const ir::Module &M);

/// The literals and classes that are only ever tried where skipping has just
/// ended. It errs towards leaving one out.
ir::ExprList findTestsAfterSkipping(const ir::Module &M, FactTable &Table);

} // namespace metajit::analysis

#endif
