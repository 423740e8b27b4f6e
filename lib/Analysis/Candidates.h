//===- Candidates.h - What a match must look like ---------------*- C++ -*-===//
//
// Both answers err only by allowing too much, so a search that heeds them
// misses no match.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_CANDIDATES_H
#define METAJIT_ANALYSIS_CANDIDATES_H

#include "Analysis/Facts.h"
#include "Runtime/Finder.h"

namespace metajit::analysis {

/// How to find the places at which \p Match may match some text. It is an
/// expression of \p M, as that was loaded.
Finder findCandidates(const ir::Module &M, FactTable &Table, ir::ExprRef Match);

/// The run of a class that \p Match starts with, as in `[a-z]+` or
/// `[a-z] [a-z0-9]*`; or nothing. A try from inside that run leaves it at the
/// same place as one from its start, and so fails if that one does, unless the
/// grammar tests its state.
ir::ExprList findLeadingRun(const ir::Module &M, ir::ExprRef Match);

} // namespace metajit::analysis

#endif
