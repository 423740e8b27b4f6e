//===- Operations.h - Captures, messages and operators of a PEG -*- C++ -*-===//
//
// A capture is a slot. It holds text once it is made, and until then a number.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_PEG_OPERATIONS_H
#define METAJIT_FRONTEND_PEG_OPERATIONS_H

#include "Runtime/Operation.h"

#include <vector>

namespace metajit::frontend::peg {

OperationRef matchCapture();
/// Gives the first of its operands that is text.
OperationRef firstText();
/// Tests whether the first of its operands that is text is among \p Operators.
OperationRef isOperator(std::vector<std::string> Operators);

/// The names in the `%{name}` of \p Message, in order.
std::vector<std::string> capturesIn(std::string_view Message);
/// Fills in \p Message from the input and from those captures, its operands.
OperationRef expandMessage(std::string Message);

} // namespace metajit::frontend::peg

#endif
