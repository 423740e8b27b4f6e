//===- Program.h - A module that is ready to run ----------------*- C++ -*-===//
//
// Every decision that both engines need is made here, once: what to save before
// an attempt, and where to look at the limits. That is why they agree even on
// where a limit is reached.
//
// An *attempt* is an operand that may fail and be undone. Most need nothing
// saved but the position, as either they have done nothing by the time that
// they fail, or their guard shows that nothing else would be tried. In
//
//   [a] => "a" {write} "b" / [c] => "c" {write} "d" {write} / [c] => "c"
//
// the first alternative saves nothing, as the others cannot start with `a`. The
// second saves the output, and needs that mark only until "d" has matched.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_PROGRAM_H
#define METAJIT_ANALYSIS_PROGRAM_H

#include "Analysis/Facts.h"
#include "Analysis/Parts.h"
#include "Runtime/Tables.h"

#include <map>
#include <mutex>
#include <optional>
#include <set>

namespace metajit::analysis {

/// How to run an alternative, a round of a loop, or the operand of a lookahead.
struct Attempt {
  /// What to save beforehand, and to restore if Marked fails.
  Effects Saves = 0;
  /// Its elements, in three pieces. Peek is a test of the next word, or null,
  /// and is made before anything is saved. Marked goes up to the last element
  /// that can fail. The mark is closed before Rest.
  ir::ExprRef Peek = nullptr;
  std::span<const ir::ExprRef> Marked, Rest;
  /// Its first element, if that is a test of the next word, whether it peeks or
  /// consumes. It is tested before the attempt counts as entered, so that an
  /// alternative whose keyword never comes is known to be cold.
  ir::ExprRef Gate = nullptr;
};

class Program {
public:
  /// \p Lowered has been through the transforms.
  explicit Program(ir::Module Lowered);
  /// One that was compiled ahead of time. \p Shell has no rules.
  Program(ir::Module Shell, Tables Stored) : Program(std::move(Shell)) {
    Runtime = std::move(Stored);
  }
  Program(const Program &) = delete;
  Program &operator=(const Program &) = delete;

  const Facts &operator[](ir::ExprRef E) const { return Table.known(E); }
  /// Whether it is a Choice, Repeat, And, Not or Flow.
  static bool hasAttempts(ir::ExprRef E);
  /// One for each operand of such an expression.
  std::vector<Attempt> attempts(ir::ExprRef E) const;
  /// They are found on first use, as the interpreter alone needs none.
  const PartList &parts() const {
    std::call_once(HasParts, [this] { Parts.emplace(M); });
    return *Parts;
  }

  /// Whether a call of the rule counts against the depth and burns fuel.
  bool polls(ir::RuleId Id) const { return Polls[Id]; }
  /// Whether each round of a Repeat burns fuel.
  bool burnsFuel(ir::ExprRef Repeat) const;
  /// The index in Tables::Operations of an Action that has an operation.
  std::uint32_t operationOf(ir::ExprRef E) const {
    return Operations.at({E->op().get(), E->sources().size()});
  }
  /// The tests of words that it makes, as indices in Module::WordTests.
  const std::set<std::uint32_t> &wordTests() const { return WordTests; }
  /// The index in State::LastCalls of a rule with a memo.
  std::uint32_t lastCallOf(ir::RuleId Id) const { return LastCalls[Id]; }
  bool hasTable(ir::RuleId Id) const {
    return M.Rules[Id].Memo & ir::AsksTable;
  }
  const Facts &ofRule(ir::RuleId Id) const { return Table.ofRule(Id); }
  /// A Recursion, as the last operand of abi::grow.
  std::uint64_t recursionOf(ir::RuleId Id) const {
    const ir::Rule &R = M.Rules[Id];
    return std::bit_cast<std::uint64_t>(
        Recursion{R.Seed, R.Cycle, hasTable(Id),
                  (Table.ofRule(Id).Does & effect::Nodes) != 0});
  }
  /// The number of expressions.
  std::size_t size() const { return Size; }

  // These are for a program that gains its rules as it runs, and so can only be
  // interpreted; see Transforms/Draft.h.
  /// M has one more rule, which does no more than \p Bound allows.
  void declare(const Facts &Bound);
  /// That rule now has its body.
  void define(ir::RuleId Id);
  /// Tables::FrameSize, where expressions nest so deep.
  static std::size_t frameSizeFor(std::size_t Nesting);

  ir::Module M;
  Tables Runtime;

private:
  Effects toSave(Effects Done) const;
  void choosePolls();
  void scan(ir::ExprRef E, std::size_t Nesting);

  FactTable Table;
  mutable std::once_flag HasParts;
  mutable std::optional<PartList> Parts;
  std::vector<bool> Polls;
  std::vector<std::uint32_t> LastCalls;
  std::set<std::uint32_t> WordTests;
  std::map<std::pair<const Operation *, std::size_t>, std::uint32_t> Operations;
  /// A memo may write output as a splice, so that is saved along with it.
  bool ReplaysOutput = false;
  std::size_t Size = 0;
};

} // namespace metajit::analysis

#endif
