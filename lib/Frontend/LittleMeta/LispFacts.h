//===- LispFacts.h - What a translator's LISP may do ------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_LISPFACTS_H
#define METAJIT_FRONTEND_LITTLEMETA_LISPFACTS_H

#include "Frontend/LittleMeta/Translator.h"

namespace metajit::frontend::littlemeta {

/// When the variable *RAISE is set, which folds identifiers to capitals.
enum class Raising { Never, Always, Sometimes };

/// What can be told of a translator's LISP without running it.
struct LispFacts {
  /// It also calls lisp::noteSpecialDefinitions() for each form of \p T.
  LispFacts(const Translator &T, lisp::Program &Program);

  Raising Raises = Raising::Never;
  /// An action may move through the input.
  bool ConsumesInput = false;
};

} // namespace metajit::frontend::littlemeta

#endif
