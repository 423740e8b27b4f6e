//===- CoreOperations.h - Operations that all notations share ---*- C++ -*-===//

#ifndef METAJIT_RUNTIME_COREOPERATIONS_H
#define METAJIT_RUNTIME_COREOPERATIONS_H

#include "Runtime/Operation.h"

#include <span>
#include <string>

namespace metajit::ops {

/// Moves the output to the next tab stop.
OperationRef tab();
/// Tests whether all of its operands have the same text, or the opposite.
OperationRef equal(bool Expected = true);

/// Raises a syntax error at the farthest failure. The message says what was
/// expected there, followed by \p Addition.
OperationRef raiseExpected(std::string Addition = {});
/// The same, but \p Message is all that it says.
OperationRef raiseExplained(std::string Message);
/// Records an error and goes on. The text of its operands, if any, is the
/// message; see ErrorLog::record.
OperationRef recordError();
/// See ErrorLog::finishRecovery. A loop around a \p Permanent one must have the
/// flag ir::EndsIfEmpty.
OperationRef finishRecovery(bool Permanent);
/// Offers the text of its operands as the message for a failure here.
OperationRef blame();

/// Tell the Observer of a call of \p Rule.
OperationRef observeEntry(std::string Rule);
OperationRef observeExit(std::string Rule, bool Matched);

/// Appends the text of each of \p Values to \p Out.
std::string &appendText(std::string &Out, std::span<const Value> Values);

} // namespace metajit::ops

#endif
