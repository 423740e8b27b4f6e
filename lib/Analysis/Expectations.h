//===- Expectations.h - What a syntax error says would fit ------*- C++ -*-===//
//
// A diagnosing run does not record each test that fails. It records, at each
// Note, that some expression is about to be tried. All that was tried at the
// farthest place has failed, so the message lists what those expressions start
// with. That is worked out here from the grammar as it was written, which is
// why no optimisation can change a message.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_EXPECTATIONS_H
#define METAJIT_ANALYSIS_EXPECTATIONS_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

/// Whether \p Elements start with lookaheads that only narrow down a class, as
/// in `!'"' .ANY`. Messages treat those and the class as one test.
bool startsNarrowedClass(std::span<const ir::ExprRef> Elements);

class Expectations {
public:
  /// Both must outlive it.
  Expectations(const ir::Module &M, const FactTable &Table);

  /// As "'on', 'off' or NUMBER", in the order of the grammar. It may be empty.
  std::string describe(std::span<const ir::Expectation> Notes,
                       std::span<const std::uint32_t> Reached) const;

private:
  /// What some expressions start with.
  struct Starts {
    std::vector<bool> Visited;
    std::vector<std::string> Names, Tests;
    /// The labels among them that have the flag ir::NamesStart.
    ir::ExprList Summaries;
  };
  void collect(ir::ExprRef E, Starts &Found) const;
  /// Removes the names that a summary in \p Found stands for.
  void dropSummarized(Starts &Found) const;

  const ir::Module &M;
  const FactTable &Table;
  /// Where the grammar first mentions each name.
  std::unordered_map<std::string, std::uint32_t> Ranks;
};

} // namespace metajit::analysis

#endif
