//===- Syntax.h - A Little META file, as it was written ---------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_SYNTAX_H
#define METAJIT_FRONTEND_LITTLEMETA_SYNTAX_H

#include "Classic/Lisp/Compiler.h"
#include "Support/Source.h"

namespace metajit::frontend::littlemeta {

struct Alternative;

struct Element {
  enum KindType {
    /// `'x` or `@x`, with the Text x.
    Terminal,
    /// The rule or built-in token that Text names.
    Call,
    /// `( a / b )` and `< a / b >`.
    Group,
    Optional,
    /// `X-,-`. Its one alternative holds X and the separator.
    Repetition,
    /// These evaluate Form, and a Test fails if that gives NIL.
    Test,
    Action
  } Kind;
  SourceRange Range;
  std::string Text = {};
  std::vector<Alternative> Alternatives;
  lisp::Object Form = {};
  /// It holds a `$name` or `$n` of its rule.
  bool UsesLocals = false;
  /// A Terminal that was written as a name, which the input may escape too.
  bool IsName = false;
};

struct Alternative {
  std::vector<Element> Elements;
  /// `//` follows it.
  bool BacksUp = false;
};

struct Rule {
  std::string Name;
  SourceRange Range;
  std::vector<Alternative> Alternatives;
  /// The symbols of its `$name` and `$n`.
  std::vector<lisp::Object> Locals;
};

struct PatternSequence {
  std::string Name;
  SourceRange Range;
  std::vector<lisp::Pattern> Patterns;
  /// The symbols of its `$name`, `$n` and `&n`.
  std::vector<lisp::Object> Locals;
};

/// From `(META 'ROOT T)` to `FIN`.
struct Block {
  /// Empty for a change that has no heading.
  std::string Root;
  SourceRange RootRange;
  bool StartsTranslator = false;
  std::vector<Rule> Rules;
  std::vector<PatternSequence> Sequences;
  /// The Actions that stand among the rules.
  std::vector<Element> Forms;
};

/// Calls \p Visit for each element, at any depth.
template <typename Function>
void forEachElement(const std::vector<Alternative> &All, Function &&Visit) {
  for (const Alternative &A : All)
    for (const Element &E : A.Elements) {
      Visit(E);
      forEachElement(E.Alternatives, Visit);
    }
}

} // namespace metajit::frontend::littlemeta

#endif
