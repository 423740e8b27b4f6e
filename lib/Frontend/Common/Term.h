//===- Term.h - Parsing expressions as they are written ---------*- C++ -*-===//
//
// The syntax tree that `.ms` and `.peg` share. A notation derives from Term for
// the forms that are its own.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_COMMON_TERM_H
#define METAJIT_FRONTEND_COMMON_TERM_H

#include "IR/Expr.h"
#include "Support/BumpAllocator.h"
#include "Support/NameTable.h"

#include <deque>
#include <memory>

namespace metajit::frontend {

struct Definition;
struct Term;
using TermList = std::vector<const Term *>;
using Terms = ArrayRef<const Term *>;

struct Term {
  enum KindType {
    Sequence,
    Choice,
    Repeat,
    And,
    Not,
    /// A use of the rule Text, with Ops as its arguments.
    Name,
    /// A parameter of the rule that it stands in. Min is its index.
    Parameter,
    Literal,
    Class,
    /// A form that only one notation has. Min says which.
    Special
  } Kind = Sequence;
  bool IgnoreCase = false;
  /// It uses a parameter, so its meaning depends on the arguments of its rule.
  bool IsOpen = false;
  /// It is or holds a Class or a Special, which most rules do not.
  bool IsUnusual = false;
  SourceRange Range;
  Terms Ops;
  /// It lies in the source, or else in Definitions::keep().
  std::string_view Text;
  /// Only a Class has any.
  CharSet Chars;
  std::uint32_t Min = 0, Max = 0;
  /// For a Name, its rule. Definitions::checkNames() sets it.
  mutable const Definition *Rule = nullptr;

  Term() = default;
  Term(KindType Kind, SourceRange Range, Terms Ops)
      : Kind(Kind), Range(Range), Ops(Ops) {}
  Term(const Term &) = delete;
  Term &operator=(const Term &) = delete;
  virtual ~Term() = default;

  /// A text that is equal for two terms just if they mean the same, leaving
  /// aside their operands and where they are written.
  virtual std::string signature() const;
};

/// Calls \p Visit for \p T and all that is in it, parents first.
template <typename Function> void forEach(const Term &T, Function &&Visit) {
  Visit(T);
  for (const Term *Op : T.Ops)
    forEach(*Op, Visit);
}

/// The same for those that are or hold a Class or a Special.
template <typename Function>
void forEachUnusual(const Term &T, Function &&Visit) {
  if (!T.IsUnusual)
    return;
  Visit(T);
  for (const Term *Op : T.Ops)
    forEachUnusual(*Op, Visit);
}

inline const Term &withoutBrackets(const Term &T) {
  return T.Kind == Term::Sequence && T.Ops.size() == 1
             ? withoutBrackets(*T.Ops[0])
             : T;
}

struct Definition {
  std::string Name;
  /// Of its name.
  SourceRange Range;
  std::vector<std::string> Parameters;
  const Term *Body = nullptr;
  /// Nothing is skipped inside it.
  bool IsLexical = false;
  /// It makes no node of its own.
  bool IsHidden = false;
  /// The name of its node, if that is not its own.
  std::string NodeName;
  /// What to say where it fails.
  std::string Message;
  /// What messages say is expected where it fails at its start.
  std::string Description;
  /// ir::Collapses or ir::NeverCollapses, for its node.
  ir::FlagSet NodeFlags = 0;
  /// Its place in Definitions::all().
  std::uint32_t Number = 0;
};

/// The rules of a grammar, and the owner of their terms.
class Definitions {
public:
  template <typename T = Term>
  T &make(Term::KindType Kind, SourceRange Range, Terms Ops = {}) {
    T *Made = std::construct_at(Memory.allocate<T>(), Kind, Range,
                                Memory.keepAll(Ops));
    if (!std::is_same_v<T, Term> || Kind == Term::Class)
      Owning.emplace_back(Made);
    Made->IsOpen = Kind == Term::Parameter;
    Made->IsUnusual = Kind == Term::Class || Kind == Term::Special;
    for (const Term *Op : Ops) {
      Made->IsOpen |= Op->IsOpen;
      Made->IsUnusual |= Op->IsUnusual;
    }
    return *Made;
  }
  /// A copy of \p Text that lasts as long as the terms.
  std::string_view keep(std::string_view Text) { return Memory.keepText(Text); }

  /// Adds \p D, or puts it in place of a rule of that name from another file.
  void define(Definition D);
  /// Gives the rule \p Name a last alternative.
  void extend(std::string_view Name, SourceRange Where,
              const Term &Alternative);

  const Definition *find(std::string_view Name) const;
  /// Throws LoadError at \p Where if there is none.
  const Definition &get(std::string_view Name, SourceRange Where) const;
  /// Throws LoadError unless every name in the rules, and in \p Others, has a
  /// rule that takes as many arguments as it is given. It reports each name
  /// once, with what \p Hint has to add, or else with the nearest that exists.
  void checkNames(const TermList &Others = {},
                  std::string (*Hint)(const Term &) = nullptr) const;

  /// Whether \p D can come to be used inside itself, through rules for which
  /// \p MayPass holds.
  bool isRecursive(const Definition &D,
                   bool (*MayPass)(const Definition &)) const;

  /// In the order of their first definitions.
  const std::deque<Definition> &all() const { return Rules; }

private:
  struct Destroy {
    void operator()(Term *T) const { std::destroy_at(T); }
  };

  BumpAllocator Memory;
  /// The terms that have something to free.
  std::vector<std::unique_ptr<Term, Destroy>> Owning;
  std::deque<Definition> Rules;
  /// It numbers the names as Rules does.
  NameTable Index;
};

} // namespace metajit::frontend

#endif
