//===- Translator.h - The blocks that a run is made of ----------*- C++ -*-===//
//
// A file may hold several translators. A block headed `(META 'ROOT T)` starts
// one, and a block headed `(META 'ROOT NIL)` adds to the latest, or replaces
// some of its rules. Only one of them is lowered: the last, unless the start
// rule that is asked for is in another.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_TRANSLATOR_H
#define METAJIT_FRONTEND_LITTLEMETA_TRANSLATOR_H

#include "Classic/Lisp/Program.h"
#include "Frontend/Common/Request.h"
#include "Frontend/LittleMeta/Syntax.h"

namespace metajit::frontend::littlemeta {

/// A `T` block, with all that later blocks and amendments did to it.
struct Translator {
  std::string Root;
  SourceRange RootRange;
  /// In the order of their first definitions.
  std::vector<Rule> Rules;
  std::map<std::string, std::size_t> RuleIndex;
  /// Without their rules.
  std::vector<Block> Blocks;
};

/// Reads the grammar, and gives the translator that is to run.
Translator readTranslator(const Request &R, lisp::Program &Program);

} // namespace metajit::frontend::littlemeta

#endif
