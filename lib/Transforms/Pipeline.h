//===- Pipeline.h - From a front end's IR to one that runs ------*- C++ -*-===//

#ifndef METAJIT_TRANSFORMS_PIPELINE_H
#define METAJIT_TRANSFORMS_PIPELINE_H

#include "Analysis/Facts.h"

namespace metajit::transforms {

/// What one compilation of a grammar is for. It pays for nothing else.
struct Purpose {
  bool Output = false, Tree = false;
  /// Note what is expected, for the messages of a rejected input.
  bool Diagnose = false;
  /// Tell an Observer of every call.
  bool Observe = false;

  /// Be ready at once, with no optional pass, at any cost in speed.
  bool Draft = false;

  static constexpr unsigned Count = 32;
  unsigned index() const {
    return Output + 2U * Tree + 4U * Diagnose + 8U * Observe + 16U * Draft;
  }
};

/// The passes that change only speed, as a set of bits.
using PassSet = unsigned;
namespace pass {
enum : PassSet {
  Drop = 1 << 0,
  Inline = 1 << 1,
  Tabs = 1 << 2,
  Simplify = 1 << 3,
  Loops = 1 << 4,
  Factor = 1 << 5,
  Outline = 1 << 6,
  Forward = 1 << 7,
  Memoize = 1 << 8,
  Dispatch = 1 << 9,
  All = (1 << 10) - 1
};
} // namespace pass

/// The passes named in \p List, as "inline,factor" or "all". Throws LoadError.
PassSet parsePasses(std::string_view List);

/// What does not depend on the purpose: checks \p M and resolves its left
/// recursion. Returns its facts, or throws LoadError.
analysis::FactTable finishLoading(ir::Module &M);

/// \p Loaded, ready for the engines. \p Table holds its facts.
ir::Module lower(const ir::Module &Loaded, const analysis::FactTable &Table,
                 Purpose For, PassSet Passes);

/// Warns where lower() cannot rule out exponential time.
Diagnostics warnOfRetries(const ir::Module &Loaded,
                          const analysis::FactTable &Table);

} // namespace metajit::transforms

#endif
