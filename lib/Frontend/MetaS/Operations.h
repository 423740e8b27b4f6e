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
/// The generated name after its operand.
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

// One pass keeps the input that a loop consumed before a test that failed. The
// first gives the offset here, and the second goes on from such an offset.
OperationRef holdPosition();
OperationRef resumePosition();

} // namespace metajit::frontend::metas

#endif
