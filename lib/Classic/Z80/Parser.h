//===- Parser.h - From a line of assembly to a statement --------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_Z80_PARSER_H
#define METAJIT_CLASSIC_Z80_PARSER_H

#include "Classic/Z80/Instructions.h"

#include <optional>

namespace metajit::z80 {

enum class Directive { None, Equate, Origin, Bytes, Words, Space, End };

/// An argument of a directive: a value, or if that has no steps a string.
struct Argument {
  Expression Value;
  std::string Bytes;
};

struct Statement {
  /// Either may be empty. The text is what follows the label.
  std::string_view Label, Text;
  std::optional<Instruction> Code;
  Directive Does = Directive::None;
  std::vector<Argument> Arguments;
};

/// \p Line has no line end. The statement points into it.
Statement parseStatement(std::string_view Line);

} // namespace metajit::z80

#endif
