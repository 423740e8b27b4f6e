//===- Frontend.h - From text in any notation to the IR ---------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_FRONTEND_H
#define METAJIT_FRONTEND_FRONTEND_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

/// Runs the front end of \p Syntax. Throws LoadError.
void load(Notation Syntax, const Request &R, ir::Module &M);

/// What holds for some notations and not for others.
enum Trait : unsigned {
  /// Grammars are written in it. LISP is loaded like one, but parses nothing.
  IsGrammar = 1,
  /// Its operations all have recipes, so it can be compiled ahead of time.
  CanCompile = 2,
  /// Its entry has the form that Transforms/Series.cpp makes a loop of, so it
  /// can search and read streams.
  CanStream = 4
};
bool has(Notation Syntax, Trait Wanted);

std::optional<Notation> notationFor(std::string_view Extension);
/// The extensions of the notations with a trait, as ".ms, .msm or .peg".
std::string listExtensions(Trait Wanted);

/// Whether an import of \p Path means the grammar that is built in, and no
/// file.
bool isBuiltIn(std::string_view Path);
/// The text of that grammar, for input that is \p Bytes or is not.
std::string builtInText(bool Bytes);

} // namespace metajit::frontend

#endif
