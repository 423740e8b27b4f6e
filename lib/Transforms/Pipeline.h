//===- Pipeline.h - From a front end's IR to one that runs ------*- C++ -*-===//

#ifndef METAJIT_TRANSFORMS_PIPELINE_H
#define METAJIT_TRANSFORMS_PIPELINE_H

#include "Analysis/Facts.h"

namespace metajit::transforms {

/// What one compilation of a grammar is for. It pays for nothing else.
struct Purpose {
  bool Output = false, Tree = false;
  /// Record what is expected, for the messages of a rejected input.
  bool Diagnose = false;
  /// Tell an Observer of every call.
  bool Observe = false;

  /// Be ready at once, with no optional pass, at any cost in speed.
  bool Unoptimized = false;
  /// Replace each node that has a single child by that child.
  bool Collapse = false;
  /// Record what is expected at the end of the input, and in which rules.
  bool Complete = false;
  /// Record each action that may end the run, to tell which one does.
  bool TraceActions = false;
  /// Loop over many matches, which may stand anywhere or must follow one
  /// another; and do so as the exact program. See Runtime/Series.h.
  bool Search = false, Records = false, Exact = false;

  /// Each purpose that is used has its own index(), which is less than this.
  static constexpr unsigned Count = 512;
  unsigned index() const {
    // A loop over matches neither completes nor traces.
    unsigned Job = Search || Records ? 4U + Records + 2U * Exact
                                     : Complete + 2U * TraceActions;
    return Output + 2U * Tree + 4U * Diagnose + 8U * Observe +
           16U * Unoptimized + 32U * Collapse + 64U * Job;
  }
};

/// The names of the passes that change only speed, in the order that they run.
std::vector<std::string> optionalPasses();

/// Which passes run, and how.
struct Schedule {
  /// Bit n stands for optionalPasses()[n].
  std::uint32_t Disabled = 0;
  /// Check the IR after each pass; see Analysis/Verify.h.
  bool Verifies = false;

  /// Disables those in \p List, as "inline,factor" or "all". Throws LoadError.
  void disable(std::string_view List);
  /// One that runs no optional pass but \p Name.
  static Schedule only(std::string_view Name);
};

/// What does not depend on the purpose: checks \p M and resolves its left
/// recursion. Returns its facts, or throws LoadError.
analysis::FactTable finishLoading(ir::Module &M);

/// \p Loaded, ready for the engines. \p Table holds its facts.
ir::Module lower(const ir::Module &Loaded, const analysis::FactTable &Table,
                 Purpose For, Schedule Passes = {});

/// Warns where lower() cannot rule out exponential time.
Diagnostics warnOfRetries(const ir::Module &Loaded,
                          const analysis::FactTable &Table);

} // namespace metajit::transforms

#endif
