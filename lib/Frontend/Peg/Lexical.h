//===- Lexical.h - The names, literals and classes of a PEG -----*- C++ -*-===//

#ifndef METAJIT_FRONTEND_PEG_LEXICAL_H
#define METAJIT_FRONTEND_PEG_LEXICAL_H

#include "Frontend/Common/Scanner.h"
#include "Support/CharSet.h"

namespace metajit::frontend::peg {

// Each gives nothing unless such a token comes next. With \p Bytes, an escape
// up to 255 is that byte.

std::string_view readName(Scanner &In);
std::optional<std::string> readLiteral(Scanner &In, bool Bytes);
/// With its `i`, if it has one.
std::optional<CharSet> readClass(Scanner &In, bool Bytes);

} // namespace metajit::frontend::peg

#endif
