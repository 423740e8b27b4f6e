//===- Instructions.h - The instruction set and its encoding ----*- C++ -*-===//

#ifndef METAJIT_CLASSIC_Z80_INSTRUCTIONS_H
#define METAJIT_CLASSIC_Z80_INSTRUCTIONS_H

#include "Classic/Z80/Expression.h"

#include <span>

namespace metajit::z80 {

/// A register, a value, or with both a register and its displacement. A name
/// such as NZ is both a Word and a Value, until a form takes it as one of them.
struct Operand {
  /// A register or a lone name, in capitals.
  std::string Word;
  Expression Value;
  /// Wholly in brackets.
  bool IsIndirect = false;
};

/// An instruction whose form is chosen, and whose values may not be known yet.
class Instruction {
public:
  /// Throws at \p Text, the whole instruction, if no form fits.
  Instruction(std::string_view Mnemonic, std::vector<Operand> Operands,
              std::string_view Text);

  unsigned size() const;
  bool halts() const;
  std::string encode(int Address, const Expression::Lookup &ValueOf) const;

private:
  /// A value, and the letter of the table that says where it goes.
  struct Field {
    char Class;
    Expression Value;
  };
  struct Matcher;

  /// DD or FD, or 0 for neither.
  std::uint8_t IndexPrefix = 0;
  /// CB or ED, or 0 for neither.
  std::uint8_t Prefix = 0;
  std::uint8_t Opcode = 0;
  std::vector<Field> Fields;
};

/// All mnemonics, sorted.
std::span<const std::string> mnemonics();

} // namespace metajit::z80

#endif
