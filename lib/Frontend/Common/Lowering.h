//===- Lowering.h - From terms to the IR ------------------------*- C++ -*-===//
//
// Resolves names, parameters and the operators that `.ms` and `.peg` share.
//
// A definition becomes one IR rule, an instance, for each Mode and list of
// arguments that it is used with, much as a template does. Each argument
// becomes a rule too, a thunk, which the parameter calls. So
//
//   S = List<Digit> List<'x' 'y'>;   List<e> = e (',' e)*;
//
// gives S, two instances of List and two thunks. Nothing is copied here; the
// inliner decides that later. Bodies are lowered from a work list, which starts
// with the start rule.
//
// Arguments that are spelt alike count as the same, so a recursive rule that
// passes its parameters on has a finite number of instances. Where arguments
// grow through recursion there is no such bound, and they are bound at run time
// instead; see Binding.h.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_COMMON_LOWERING_H
#define METAJIT_FRONTEND_COMMON_LOWERING_H

#include "Frontend/Common/Binding.h"
#include "Frontend/Common/Term.h"
#include "IR/Builder.h"
#include "metajit/Options.h"

#include <map>
#include <unordered_map>

namespace metajit::frontend {

class Lowering {
public:
  /// \p Rules have passed Definitions::checkNames().
  Lowering(const Definitions &Rules, ir::Builder &B);
  virtual ~Lowering() = default;

protected:
  /// What changes the meaning of a term, such as being inside a token. The bits
  /// are the notation's own.
  using Mode = unsigned;
  struct Environment;
  struct Scope {
    Mode In;
    /// The arguments of the rule that the term stands in.
    const Environment *Bound;
    Scope with(Mode Other) const { return {Other, Bound}; }
  };

  /// The IR of a Literal, Class or Special. A notation may take over other
  /// kinds too, and leave the rest to lowerCommon().
  virtual ir::ExprRef lower(const Term &T, Scope S) = 0;
  /// The body of the IR rule for \p D.
  virtual ir::ExprRef lowerDefinition(const Definition &D, Scope S) = 0;

  /// \p Flags are for a Choice or Repeat.
  ir::ExprRef lowerCommon(const Term &T, Scope S, ir::FlagSet Flags = 0);
  ir::ExprList lowerAll(Terms All, Scope S);
  /// A call of \p D, which has no parameters.
  ir::ExprRef call(const Definition &D, Mode In);
  /// What \p T stands for, if it is a parameter that was bound while loading.
  const Term &resolve(const Term &T, Scope &S) const;

  /// The rule that \p Asked names, or else \p Name.
  const Definition &startRule(const Options &Asked, std::string_view Name,
                              SourceRange Where) const;
  /// The expression to put after each token, so that it skips \p Space.
  ir::ExprRef skipping(ir::ExprRef Space);

  /// Lowers all rules that have been called, and then the others, in the mode
  /// that \p Default gives (if any), so that their mistakes are found too.
  void finish(const std::function<Mode(const Definition &)> &Default);

  const Definitions &Rules;
  ir::Module &M;
  ir::Builder &B;

  /// An argument, with the arguments of the rule in which it is written. Those
  /// are null if it uses no parameter.
  struct Closure {
    const Term *Argument;
    const Environment *Bound;
    auto operator<=>(const Closure &) const = default;
  };
  /// A definition, and what its parameters stand for.
  struct Environment {
    const Definition *Of;
    /// Empty where they are bound at run time.
    std::vector<Closure> Arguments;
    /// The rule that it has become in each mode, sorted.
    mutable std::vector<std::pair<Mode, ir::RuleId>> Instances = {};

    bool operator<(const Environment &Other) const {
      return std::tie(Of->Number, Arguments) <
             std::tie(Other.Of->Number, Other.Arguments);
    }
  };

  /// Calls \p Visit with each rule that was made from a definition.
  void forEachInstance(const std::function<void(ir::RuleId, const Environment &,
                                                Mode)> &Visit) const;
  /// The rules that were made from the arguments in \p Bound.
  std::vector<ir::RuleId> argumentRules(const Environment &Bound) const;

private:
  /// A parameter that is bound at run time.
  struct DynamicParameter {
    std::vector<Closure> Arguments;
    /// For each mode, the rule that picks one of Arguments at run time, and the
    /// calls of their thunks that have been made so far.
    std::map<Mode, std::pair<ir::RuleId, ir::ExprList>> Pickers;
  };

  /// A rule that has no body yet: a thunk, or else an instance.
  struct PendingRule {
    ir::RuleId Id;
    Scope Within;
    const Term *Argument = nullptr;
  };

  /// A number that is the same for terms that are spelt alike, once their
  /// parameters are replaced.
  std::uint32_t identify(const Term &T, const Environment *Bound);
  /// The first argument that was written like \p Argument.
  Closure closureOf(const Term &Argument, Scope S);
  ir::ExprRef lowerUse(const Term &T, Scope S);
  ir::ExprRef lowerParameter(const Term &T, Scope S);
  ir::RuleId instance(const Environment &Bound, Mode In, SourceRange Use);
  ir::RuleId thunk(Closure C, Mode In);
  ir::RuleId addRule(ir::Rule R, SourceRange Use);
  /// Lowers the pending bodies, and those that they ask for in turn.
  void drain();

  std::set<const Definition *> Growing;
  Binder Bindings;
  std::map<Closure, std::uint32_t> Identities;
  std::unordered_map<std::string, std::uint32_t> Spellings;
  std::map<std::uint32_t, Closure> FirstSpelt;
  /// The identities of the terms that hold a parameter bound at run time.
  std::set<std::uint32_t> Unresolved;
  /// By Definition::Number those with no arguments, and then the others.
  std::vector<Environment> Plain;
  std::set<Environment> Environments;
  std::map<std::pair<Closure, Mode>, ir::RuleId> Thunks;
  std::map<std::pair<const Definition *, std::uint32_t>, DynamicParameter>
      Dynamic;
  /// By Definition::Number, whether it has any instance.
  std::vector<bool> IsUsed;
  std::deque<PendingRule> Pending;
};

} // namespace metajit::frontend

#endif
