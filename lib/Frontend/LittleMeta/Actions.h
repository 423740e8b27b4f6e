//===- Actions.h - What actions do at run time ------------------*- C++ -*-===//
//
// Every action is a LISP form. What the notation writes as `#1`, `+` or `COL:7`
// becomes a call of one of the functions here, which no grammar can redefine.
//
// The semantic stack is stack 0 of the Machine. A token lies there as the text
// that was matched, and becomes an atom only when an action looks at it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_ACTIONS_H
#define METAJIT_FRONTEND_LITTLEMETA_ACTIONS_H

#include "Classic/Lisp/Builtins.h"
#include "Classic/Lisp/Program.h"
#include "Runtime/Operation.h"

namespace metajit::frontend::littlemeta {

namespace primitive {
/// (Take n) and (Peek n) are `#n` and `##n`.
extern const lisp::Builtin Take, Peek;
/// (Push x) is `+x`, and (Splice x) gives x if that is a list.
extern const lisp::Builtin Push, Splice;
/// (ForEach list function).
extern const lisp::Builtin ForEach;
/// (Column n) and (Space n) are `COL:n` and `SPACE:n`.
extern const lisp::Builtin Column, Space;
} // namespace primitive

/// Makes the Operations of one grammar, which keep its Program alive.
class Actions {
public:
  explicit Actions(std::shared_ptr<const lisp::Program> Loaded)
      : Loaded(std::move(Loaded)) {}

  /// Calls \p Function. As a test it fails where that gives NIL.
  OperationRef evaluate(std::string Name, lisp::Object Function,
                        bool IsTest) const;

  /// Bind and unbind the local variables of a rule.
  OperationRef bind(std::vector<lisp::Object> Locals) const;
  OperationRef unbind(std::size_t Count) const;
  /// Stands in an alternative that may be backed up over, before its actions.
  OperationRef beginAttempt() const;
  /// Fails, so that the alternative before it is undone.
  static OperationRef backUp();

  /// Gives a mark, which goes on the stack under the items of a repetition.
  static OperationRef openList();
  /// Pops the items and the mark, and gives the items as a list.
  OperationRef closeList() const;
  /// Removes the mark of a repetition that did not begin, and fails.
  static OperationRef abandonList();

  /// Makes the token on top of the stack an atom at once.
  OperationRef convertToken() const;
  /// Tests whether identifiers are folded to capitals.
  OperationRef isRaising() const;

private:
  template <typename Function>
  OperationRef make(std::string Name, const Traits &Is, Function Run) const;

  std::shared_ptr<const lisp::Program> Loaded;
};

} // namespace metajit::frontend::littlemeta

#endif
