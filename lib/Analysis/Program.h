//===- Program.h - A module that is ready to run ----------------*- C++ -*-===//
//
// Every decision that both engines need is made here, once: what to save before
// an attempt, and where to look at the limits.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_PROGRAM_H
#define METAJIT_ANALYSIS_PROGRAM_H

#include "Analysis/Facts.h"
#include "Analysis/Retries.h"
#include "Runtime/Tables.h"

#include <map>

namespace metajit::analysis {

/// How to run an alternative, a round of a loop, or the operand of a lookahead.
struct Attempt {
  /// What to save beforehand, and to restore if Marked fails.
  Effects Saves = 0;
  /// Its elements. Those in Rest cannot fail, so the mark is closed before
  /// them.
  std::span<const ir::ExprRef> Marked, Rest;
};

class Program {
public:
  /// \p Lowered has been through the transforms.
  explicit Program(ir::Module Lowered);
  Program(const Program &) = delete;
  Program &operator=(const Program &) = delete;

  const Facts &operator[](ir::ExprRef E) const { return Table.known(E); }
  /// One for each operand of a Choice, Repeat, And, Not or Flow.
  std::vector<Attempt> attempts(ir::ExprRef E) const;

  /// Whether a call of the rule counts against the depth and burns fuel.
  bool polls(ir::RuleId Id) const { return Polls[Id]; }
  /// Whether each round of a Repeat burns fuel.
  static bool burnsFuel(ir::ExprRef Repeat);
  /// The index in Tables::Operations of an Action that has an operation.
  std::uint32_t operationOf(ir::ExprRef E) const {
    return Operations.at({E->Op.get(), E->Sources.size()});
  }
  /// The index in State::LastCalls of a rule with a memo.
  std::uint32_t lastCallOf(ir::RuleId Id) const { return LastCalls[Id]; }
  /// Whether such a rule's last call is remembered. If not, it has a table.
  bool remembersLast(ir::RuleId Id) const {
    return fitsLastCall(M, Table.ofRule(Id));
  }
  const Facts &ofRule(ir::RuleId Id) const { return Table.ofRule(Id); }
  /// A Recursion, as the last operand of abi::grow.
  std::uint64_t recursionOf(ir::RuleId Id) const {
    const ir::Rule &R = M.Rules[Id];
    return std::bit_cast<std::uint64_t>(
        Recursion{R.Seed, R.Cycle, R.Memo == ir::Rule::Table,
                  (Table.ofRule(Id).Does & effect::Nodes) != 0});
  }
  /// The number of expressions.
  std::size_t size() const { return Size; }

  const ir::Module M;
  Tables Runtime;

private:
  Effects toSave(Effects Done) const;
  void scan(ir::RuleId Id, ir::ExprRef E, std::size_t Nesting);

  FactTable Table;
  std::vector<bool> Polls;
  std::vector<std::uint32_t> LastCalls;
  std::map<std::pair<const Operation *, std::size_t>, std::uint32_t> Operations;
  /// A memo may write output as a splice, so that is saved along with it.
  bool ReplaysOutput = false;
  std::size_t Size = 0;
};

} // namespace metajit::analysis

#endif
