//===- TopLevel.h - Reading and evaluating forms in turn --------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LISP_TOPLEVEL_H
#define METAJIT_FRONTEND_LISP_TOPLEVEL_H

#include "Classic/Lisp/Evaluator.h"

namespace metajit::frontend::lispfile {

/// Evaluates each form of \p File in turn. The first error ends the run, and is
/// shown at its place in \p File.
void evaluateFile(lisp::Evaluator &E, const Source &File);

/// Prints the value or the error of each form that the host's stream holds.
void runPrompt(lisp::Evaluator &E);

/// Whether \p Form is a call of INVOKE or META.
bool takesText(const lisp::Heap &Memory, lisp::Object Form);

/// The report's form of a syntax error: five stars, and then \p Message.
std::string showReport(const lisp::Heap &Memory, lisp::Object Message);

} // namespace metajit::frontend::lispfile

#endif
