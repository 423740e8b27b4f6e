//===- Verify.h - Checks that hold between passes ---------------*- C++ -*-===//
//
// ir::verify looks at one expression at a time. These checks follow calls, and
// so take about as long as a pass. They run after each pass where the variable
// METAJIT_VERIFY is set, as it is in all tests. They throw std::logic_error.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_VERIFY_H
#define METAJIT_ANALYSIS_VERIFY_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

/// Checks that each Wrap runs in its Group, with no memo in between, and that
/// nothing overwrites a local between its Capture and its use.
void verifyScopes(const ir::Module &M);

/// Checks that \p Table, which was made earlier, still allows all that each
/// rule of \p M may do.
void verifyFacts(const ir::Module &M, const FactTable &Table);

} // namespace metajit::analysis

#endif
