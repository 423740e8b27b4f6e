//===- Parser.h - Reading blocks and rules ----------------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_PARSER_H
#define METAJIT_FRONTEND_LITTLEMETA_PARSER_H

#include "Classic/Lisp/Program.h"
#include "Frontend/LittleMeta/Syntax.h"

namespace metajit::frontend::littlemeta {

// The forms that these read go in the heap of \p Program.

/// One or more blocks.
std::vector<Block> parseFile(const Source &File, lisp::Program &Program);
/// What a block holds, with or without its heading and its FIN.
Block parseChange(const Source &File, lisp::Program &Program);
/// Adds alternatives to the end of \p Extended.
void parseAlternatives(const Source &File, lisp::Program &Program,
                       Rule &Extended);

} // namespace metajit::frontend::littlemeta

#endif
