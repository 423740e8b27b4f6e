//===- Tokens.h - The tokens of the input, as IR ----------------*- C++ -*-===//
//
// The report's translators have a scanner, which finds the longest token before
// any rule looks at it. We have none: each test reads the input itself, and
// refuses what a scanner would have taken for another token. In a grammar with
// the terminals `:`, `:=` and IF:
//
//   ':    is  !":=" ":"
//   'IF   is  "IF", with no letter, digit or escape after it
//   ID    is  an identifier, unless 'IF matches here
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_TOKENS_H
#define METAJIT_FRONTEND_LITTLEMETA_TOKENS_H

#include "Frontend/LittleMeta/Actions.h"
#include "Frontend/LittleMeta/LispFacts.h"
#include "IR/Builder.h"

namespace metajit::frontend::littlemeta {

class Tokens {
public:
  Tokens(ir::Builder &B, const Translator &T, const Actions &Ops,
         Raising Raises);

  // These skip the layout after the token.

  ir::ExprRef terminal(const Element &E);
  /// ID, NUM or STR, or else null.
  ir::ExprRef builtin(std::string_view Name);
  static bool isBuiltin(std::string_view Name);

  ir::ExprRef skip() const { return Skip; }

private:
  struct Terminal {
    bool IsName = false;
    /// Matches its text, and the end of the word if it is one.
    ir::ExprRef Match = nullptr;
    /// The same, unless a longer terminal matches. It is made on first use.
    ir::ExprRef Test = nullptr;
  };

  std::string key(const std::string &Text) const;
  ir::ExprRef spelled(const std::string &Text);
  ir::ExprRef match(const std::string &Text, bool IsName);
  /// Matches where none of the terminals that start with \p Prefix, and
  /// that \p Wanted picks, does.
  ir::ExprRef noneOf(std::string_view Prefix,
                     const std::function<bool(std::string_view Text)> &Wanted);
  ir::ExprRef rule(std::string_view Name, ir::ExprRef Body);
  ir::ExprRef token(const char *Name, ir::ExprRef Text, bool ConvertsAtOnce);
  ir::ExprRef identifier();
  ir::ExprRef number();
  ir::ExprRef string();

  ir::Builder &B;
  const Actions &Ops;
  Raising Raises;
  std::map<std::string, Terminal, std::less<>> Terminals;
  std::map<std::string, ir::ExprRef, std::less<>> Builtins;
  ir::ExprRef Escape, EndOfWord, Skip;
};

} // namespace metajit::frontend::littlemeta

#endif
