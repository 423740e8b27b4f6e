//===- Builtins.h - Functions written in C++ --------------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_LISP_BUILTINS_H
#define METAJIT_CLASSIC_LISP_BUILTINS_H

#include "Classic/Lisp/Object.h"

#include <span>

namespace metajit::lisp {

class Evaluator;

using Objects = std::span<const Object>;

struct Builtin {
  static constexpr std::uint32_t Any = UINT32_MAX;

  std::string_view Name;
  std::uint32_t MinArguments, MaxArguments;
  /// The arguments lie on Evaluator::Stack, so a push or a call moves them.
  Object (*Run)(Evaluator &, Objects);
  /// It is a tail call, as EVAL and APPLY are: it replaces its arguments on the
  /// stack by others, and gives the function to be called on those.
  bool Forwards = false;
};

/// EVAL, APPLY, errors and the MAP family.
std::span<const Builtin> controlBuiltins();
/// Lists, and the predicates of all objects.
std::span<const Builtin> listBuiltins();
std::span<const Builtin> numberBuiltins();
/// Variables, properties and the symbol table.
std::span<const Builtin> symbolBuiltins();
/// Input, output and the characters of atoms.
std::span<const Builtin> textBuiltins();
/// The definitions of functions.
std::span<const Builtin> functionBuiltins();
std::span<const Builtin> vectorBuiltins();

/// EVAL, for forms that are compiled only when they run.
extern const Builtin Eval;
/// PRINT, for the prompt.
extern const Builtin Print;
/// Checks an argument that is an offset in Evaluator::text().
std::size_t toPosition(Evaluator &E, Object Argument);
/// Writes \p Text, and first ends the line if that is not empty.
void writeOwnLine(Evaluator &E, std::string_view Text);

/// MAPC, for those that offer it under another name.
Object forEachElement(Evaluator &E, Objects Args);

} // namespace metajit::lisp

#endif
