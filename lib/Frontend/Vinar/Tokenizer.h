//===- Tokenizer.h - The longest match, in the IR ---------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_TOKENIZER_H
#define METAJIT_FRONTEND_VINAR_TOKENIZER_H

#include "Classic/Paired/Pair.h"
#include "IR/Builder.h"

namespace metajit::frontend::vinar {

struct Tokenizer {
  Tokenizer(const paired::Pair &P, ir::Builder &B);

  /// The slots that hold the number and the text of the token read last.
  ir::Operand Terminal, Text;
  /// Skips white space and reads a token. It never fails: paired::NoToken and
  /// paired::EndToken have empty text.
  ir::ExprRef Read;
};

} // namespace metajit::frontend::vinar

#endif
