//===- Operation.h - Tests and actions written in C++ -----------*- C++ -*-===//
//
// An Operation is how a notation adds behaviour without adding an engine. The
// IR's Action node evaluates its operands and calls one, from either engine.
// Its Traits are all that analyses know of it, so they must not understate.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_OPERATION_H
#define METAJIT_RUNTIME_OPERATION_H

#include "Runtime/Recipe.h"
#include "Runtime/Value.h"
#include "Support/CharSet.h"

#include <memory>
#include <span>
#include <string>

namespace metajit {

class Machine;

/// What an expression may do besides moving through the input.
using Effects = std::uint32_t;
namespace effect {
enum : Effects {
  // Each of these is one register, which backing up restores.
  Output = 1 << 0,
  Splices = 1 << 1,
  Tabs = 1 << 2,
  Nodes = 1 << 3,
  Skipped = 1 << 4,
  Registers = (1 << 5) - 1,

  /// Changes stacks or slots, which backing up restores from the trail.
  Store = 1 << 5,
  Undoable = (1 << 6) - 1,

  /// Makes a node of all that an enclosing group holds so far.
  Wraps = 1 << 6,
  /// May raise a syntax error or end the run.
  Halts = 1 << 7,
  /// Shows even after backing up, so it must run exactly when the grammar says.
  Observable = 1 << 8,
  /// Depends on or changes state that its operands do not name, so a memo
  /// cannot stand in for it.
  Stateful = 1 << 9,
  /// Cuts a choice that encloses it.
  Cuts = 1 << 10,
  /// Records what is expected, for a diagnosing run.
  Probes = 1 << 11,
  /// Overwrites State::Locals.
  Locals = 1 << 12,
};
} // namespace effect

struct Traits {
  Effects Does = 0;
  bool CanFail = false;
  /// False if it always raises an error or ends the run.
  bool CanSucceed = true;
  /// Whether it can succeed without consuming input.
  bool Nullable = true;
  /// The bytes at which it may consume input.
  ByteSet Consumes;
  /// Bit n says that it reads stack n itself, and not through an operand.
  std::uint32_t ReadsStacks = 0;
  /// Writing is all that it is for, so a run that makes no output drops it.
  bool OnlyWrites = false;
  /// Its result is all that it is for, so it is dropped where that is not used.
  bool OnlyComputes = false;
  /// Its result is the line or column at which it runs.
  bool Locates = false;
  /// It is the front end's own bookkeeping, and no action that a user wrote.
  bool IsInternal = false;
  /// What it tests where its operands are two numbers, so that native code can.
  /// CodeGen/Numbers.cpp mirrors run() by this and by Formula.
  enum Comparison : std::uint8_t {
    None,
    Equal,
    NotEqual,
    Less,
    LessOrEqual
  } Compares = None;
  /// What it computes where its operands are numbers and nothing overflows, in
  /// reverse Polish order: `_` for the next operand, `+ - * /`, and `~` to
  /// negate.
  std::string Formula;
  /// A round of a loop in which it runs may be empty, as that ends the loop.
  bool EndsEmptyLoop = false;
  /// It matches the text of its one operand, which messages can so show.
  bool MatchesOperand = false;
  /// The error that it raises is about the token that was read last.
  bool BlamesLastToken = false;

  friend METAJIT_MEMBERS(Traits, Does, CanFail, CanSucceed, Nullable, Consumes,
                         ReadsStacks, OnlyWrites, OnlyComputes, Locates,
                         IsInternal, Compares, Formula, EndsEmptyLoop,
                         MatchesOperand, BlamesLastToken)
};

class Operation {
public:
  Operation(Recipe From, std::string Name, const Traits &Is)
      : From(std::move(From)), Name(std::move(Name)), Is(Is) {}
  virtual ~Operation() = default;

  /// Returns the position after it, or null to fail. A result goes in Args[0],
  /// which exists even where \p Args is empty. It may throw, as Machine::fail
  /// does. One object serves all threads, so a run's state is in \p M.
  virtual const char *run(Machine &M, const char *Pos,
                          std::span<Value> Args) const = 0;

  const Recipe From;
  /// How listings show it.
  const std::string Name;
  const Traits Is;
};

/// An Operation that calls \p Run, which has the signature of Operation::run.
template <typename Function>
OperationRef makeOperation(Recipe From, std::string Name, const Traits &Is,
                           Function Run) {
  struct Adapter final : Operation {
    Adapter(Recipe From, std::string Name, const Traits &Is, Function Run)
        : Operation(std::move(From), std::move(Name), Is), Run(std::move(Run)) {
    }
    const char *run(Machine &M, const char *Pos,
                    std::span<Value> Args) const override {
      return Run(M, Pos, Args);
    }
    Function Run;
  };
  // Unlike make_shared, this needs no code of its own for each operation.
  const Operation *Made =
      new Adapter(std::move(From), std::move(Name), Is, std::move(Run));
  return OperationRef(Made);
}

/// The same with no recipe, so that it cannot be compiled ahead of time.
template <typename Function>
OperationRef makeOperation(std::string Name, const Traits &Is, Function Run) {
  return makeOperation({}, std::move(Name), Is, std::move(Run));
}

} // namespace metajit

#endif
