//===- Parser.h - From the text of a META S grammar to terms ----*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_PARSER_H
#define METAJIT_FRONTEND_METAS_PARSER_H

#include "Frontend/Common/Request.h"
#include "Frontend/Common/Term.h"
#include "Frontend/MetaS/Builtins.h"

namespace metajit::frontend::metas {

/// The values of Term::Min in a Term::Special.
enum Form : std::uint32_t {
  /// A FunctionCall.
  Function,
  Text,
  Commit,
  /// Its Text is the message.
  Expect,
  Recover
};

struct FunctionCall : Term {
  using Term::Term;
  const Signature *Called = nullptr;
  std::vector<Item> Items;
};

/// A grammar with its imports and amendments worked in.
struct Syntax {
  Definitions Rules;
  std::string Start;
  SourceRange StartRange;
  /// Null for the default.
  const Term *Skip = nullptr;
  CharSet Word;
  bool IsOnePass = false;
};

void parse(const Request &R, const Builtins &Functions, Syntax &Out);

} // namespace metajit::frontend::metas

#endif
