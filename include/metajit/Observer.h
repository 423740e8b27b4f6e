//===- Observer.h - Watching a run ------------------------------*- C++ -*-===//

#ifndef METAJIT_OBSERVER_H
#define METAJIT_OBSERVER_H

#include "metajit/Export.h"
#include "metajit/Tree.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace metajit {

namespace detail {
class GrammarImpl;
} // namespace detail

/// The stacks, variables and symbols of a run, as text for people to read.
struct Snapshot {
  struct Entry {
    std::string Name;
    /// A stack from its top down, a variable's value, a symbol's attributes.
    std::vector<std::string> Values;
  };
  std::vector<Entry> Stacks, Variables, Symbols;
};

/// One call of a rule. It is valid until the Observer's function returns.
class METAJIT_API RuleCall {
public:
  std::string_view Rule;
  /// How many calls enclose this one.
  std::size_t Depth = 0;
  /// Byte offsets: where the call began, and where the run is now.
  std::size_t Start = 0, Position = 0;
  /// The text that the offsets count in.
  std::string_view Input;

  /// The line and column of Start.
  virtual Location location() const = 0;
  virtual Snapshot snapshot() const = 0;

protected:
  ~RuleCall() = default;
};

/// Follows a run: the base of tracers, profilers and debuggers. An exception
/// from it ends the run and reaches the caller of Grammar::run().
class METAJIT_API Observer {
public:
  virtual ~Observer() = default;
  virtual void enter(const RuleCall &) {}
  /// An error or a limit ends calls without this; RuleCall::Depth shows it.
  virtual void leave(const RuleCall &, bool /*Matched*/) {}
  /// A line of trace from a method that calls no rules, such as Vinař's.
  virtual void step(std::string_view /*Line*/) {}
  /// Whether step() is to be called. Its lines take quadratic time to make.
  virtual bool wantsSteps() const { return true; }

private:
  /// Observed runs are interpreted. Through this, a program with a compiled
  /// grammar links the interpreter only if it has an observer.
  friend class detail::GrammarImpl;
  virtual void linkInterpreter(detail::GrammarImpl &) const;
};

} // namespace metajit

#endif
