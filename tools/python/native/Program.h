//===- Program.h - A loaded grammar -----------------------------*- C++ -*-===//
//
// A Program knows its host functions only by their places in a tuple, which
// each call brings with it. So the library holds no Python object, there is no
// cycle that the garbage collector cannot see, and grammars that differ only in
// their functions can share one Program and its native code.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_PYTHON_NATIVE_PROGRAM_H
#define METAJIT_PYTHON_NATIVE_PROGRAM_H

#include "Node.h"
#include "metajit/Grammar.h"

#include <memory>

namespace metajit::python {

struct Program {
  /// \p Recipe is a metajit._recipe.Recipe. \p Resolve gives the text of an
  /// import, or None.
  Program(nb::handle Recipe, nb::handle Resolve);

  const Grammar Loaded;
  const std::shared_ptr<Schema> Types;
  /// Lent to one run at a time, so that a short one need not allocate.
  Result Spare;
  /// A bit for each kind of run that it has made.
  unsigned KindsRun = 0;
};

void bindProgram(nb::module_ &Module);

/// The classes that read an input in pieces.
void bindReaders(nb::module_ &Module);

} // namespace metajit::python

#endif
