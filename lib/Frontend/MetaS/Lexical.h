//===- Lexical.h - The literals, classes and tokens of META S ---*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_LEXICAL_H
#define METAJIT_FRONTEND_METAS_LEXICAL_H

#include "Frontend/Common/Scanner.h"
#include "IR/Builder.h"

namespace metajit::frontend::metas {

struct Literal {
  std::string Text;
  bool IgnoreCase = false;
};

/// Reads `'text'`, `"text"` or `"text"i`, if one comes next. With \p Bytes, an
/// escape up to 255 is that byte.
std::optional<Literal> readLiteral(Scanner &In, bool Bytes);
/// Reads `[...]`, if that comes next.
std::optional<CharSet> readClass(Scanner &In, bool Bytes);

/// What is skipped unless a grammar says otherwise.
ir::ExprRef defaultSpace(ir::Builder &B);
/// The characters of the built-in token \p Name, such as "ID" or "STRING", with
/// no push and no skipping; or null if there is no such token.
ir::ExprRef tokenPattern(ir::Builder &B, std::string_view Name);

} // namespace metajit::frontend::metas

#endif
