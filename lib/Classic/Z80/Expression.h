//===- Expression.h - The arithmetic of operands ----------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_Z80_EXPRESSION_H
#define METAJIT_CLASSIC_Z80_EXPRESSION_H

#include "Classic/Z80/Lexer.h"

#include <functional>

namespace metajit::z80 {

/// An expression in postfix order, so that no length of it needs recursion.
struct Expression {
  /// Those from Multiply on have two operands.
  enum class Op {
    Number,
    Name,
    Negate,
    Not,
    High,
    Low,
    Multiply,
    Divide,
    Modulo,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    Xor
  };
  struct Step {
    Op Does;
    /// Of a Name, the name; `$` is one.
    std::string_view Text;
    std::int64_t Number = 0;
  };
  using Lookup = std::function<std::int64_t(std::string_view Name)>;

  std::vector<Step> Steps;
  std::string_view Text;

  static Expression parse(Cursor &Line);
  std::int64_t evaluate(const Lookup &ValueOf) const;

  /// Returns \p Value, this expression's, if it is from \p Min to \p Max.
  /// \p What is what it must be, as "a bit number".
  int within(std::int64_t Value, int Min, int Max, std::string_view What) const;
  /// Appends \p Value, signed or not, in one or two bytes, the low one first.
  void append(std::string &Code, std::int64_t Value, unsigned Size) const;
};

/// Whether \p Name, in capitals, is a register.
bool isRegister(std::string_view Name);

/// Throws unless \p Name is one that a label may have.
void checkLabel(const Token &Name);

} // namespace metajit::z80

#endif
