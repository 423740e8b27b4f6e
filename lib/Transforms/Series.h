//===- Series.h - The programs of searches and streams ----------*- C++ -*-===//
//
// Runtime/Series.h says how they are used.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TRANSFORMS_SERIES_H
#define METAJIT_TRANSFORMS_SERIES_H

#include "Transforms/Passes.h"

namespace metajit::transforms {

/// As lower(), for a purpose that has Search or Records.
ir::Module lowerSeries(const ir::Module &Loaded, Purpose For, Schedule Passes);

/// Puts Series::reachEnd() wherever the specialised \p M would look at the end
/// of its input.
void makeEndsExplicit(ir::Module &M);

/// Makes \p M, which is ready for the engines, record how far it looks. Returns
/// SeriesPlan::Reach. No literal of the grammar has more than \p MaxLiteral
/// bytes.
std::size_t addReachProbes(ir::Module &M, std::size_t MaxLiteral);

/// Lets the tries of a search with \p M share their work; see
/// Runtime/SearchMemo.h. \p MemoizesErrors asks for the second kind there.
void addSearchMemos(ir::Module &M, bool MemoizesErrors);

} // namespace metajit::transforms

#endif
