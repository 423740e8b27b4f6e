//===- Operations.h - What the functions of META S do -----------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_OPERATIONS_H
#define METAJIT_FRONTEND_METAS_OPERATIONS_H

#include "Frontend/MetaS/Builtins.h"

namespace metajit::frontend::metas {

// Tests.
OperationRef areNumbers();
OperationRef isTemporary();
OperationRef isLess(bool OrEqual);
/// Matches the text of its operand, with the check of `.WORD`.
OperationRef matchValue(CharSet Word);

// Values.
/// Adds one to its operand, a counter, and gives that as a generated label or
/// temporary.
OperationRef nextName(ValueKind Kind);
OperationRef calculate(std::vector<Item::KindType> Steps);
OperationRef concatenate();
OperationRef unquote();
OperationRef upperCase();
OperationRef escapeForJson();
OperationRef locate(bool Column);

// The symbol table.
OperationRef getAttribute();
/// Its result is the symbol.
OperationRef setAttribute();
OperationRef enterBlock();
OperationRef leaveBlock();
OperationRef printSymbols();

/// Raises an error here, with its operands laid out as \p Layout says.
OperationRef reject(std::vector<Item::KindType> Layout);
OperationRef askHost(const Options &Asked, const std::string &Name);
OperationRef tellHost(const Options &Asked, const std::string &Name);

// For one pass, where input may stay consumed after a failure; see MetaS.cpp.
/// Gives the current offset.
OperationRef holdPosition();
/// Moves forward to the offset that is its operand, unless that is behind.
OperationRef resumePosition();

} // namespace metajit::frontend::metas

#endif
