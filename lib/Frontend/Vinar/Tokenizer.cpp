//===- Tokenizer.cpp - The longest match, in the IR -----------------------===//
//
// The input is split by longest match, but the IR has only ordered choice. That
// finds the longest match if each literal is tried before its own prefixes, and
// fails where a class of tokens would match more. The terminals '<', '<=', 'if'
// and .ID give
//
//   "if" ![0-9A-Za-z] / "<=" / "<" / ID
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/Tokenizer.h"
#include "Frontend/MetaS/Lexical.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::vinar;
using namespace metajit::ir;
using paired::Symbol;
using paired::SymbolId;

/// \p Literal, unless a token of one of \p Classes is longer.
static ExprRef matchLiteral(Builder &B, const Symbol &Literal,
                            std::span<const std::string_view> Classes) {
  std::string_view Text = Literal.Name;
  ExprRef Match = B.at(Literal.Range).literal(Text, Literal.IgnoreCase);
  auto Has = [&](std::string_view Name) {
    return std::ranges::count(Classes, Name);
  };
  auto NotBefore = [&](CharSet More) {
    return B.sequence({Match, B.notFollowedBy(B.character(std::move(More)))});
  };
  if (Has("ID") && isLetter(Text[0]) && std::ranges::all_of(Text, isAlnum))
    return NotBefore({{'0', '9'}, {'A', 'Z'}, {'a', 'z'}});
  if (Has("NUMBER") && std::ranges::all_of(Text, isDigit))
    return NotBefore({{'0', '9'}});
  // A literal that opens a string and does not close it is shorter than any
  // string that starts here.
  if (Has("STRING") && Text.rfind('\'') == 0)
    return B.sequence(
        {B.notFollowedBy(metas::tokenPattern(B, "STRING")), Match});
  return Match;
}

Tokenizer::Tokenizer(const paired::Pair &P, Builder &B)
    : Terminal(Operand::slot(B.M.addSlot())),
      Text(Operand::slot(B.M.addSlot())) {
  std::vector<std::string_view> Classes;
  // Falling order puts literals before classes, and a literal that minds case
  // before one that does not.
  std::vector<std::tuple<bool, std::string, bool, SymbolId>> Order;
  for (SymbolId Id = paired::EndToken + 1; Id < P.NumTerminals; ++Id) {
    const Symbol &S = P.Symbols[Id];
    Order.emplace_back(!S.isPaired(), toLower(S.Name), !S.IgnoreCase, Id);
    if (S.isPaired())
      Classes.push_back(S.Name);
  }
  std::ranges::sort(Order, std::greater());

  ExprRef Space = metas::defaultSpace(B)->operand();
  ExprList Tokens, StartWithSpace;
  auto Add = [&](SymbolId Id, ExprRef Match) {
    Tokens.push_back(B.sequence(
        {Match, B.move(Operand::constant(std::to_string(Id)), Terminal)}));
  };
  for (const auto &[IsLiteral, Folded, MindsCase, Id] : Order) {
    const Symbol &S = P.Symbols[Id];
    ExprRef Match = IsLiteral ? matchLiteral(B, S, Classes)
                              : metas::tokenPattern(B.at(S.Range), S.Name);
    Add(Id, Match);
    if (Space->chars().contains(S.Name[0]))
      StartWithSpace.push_back(Match);
  }
  B.at({});
  Add(paired::EndToken, B.endOfInput());
  Add(paired::NoToken, B.empty());

  if (!StartWithSpace.empty())
    Space = B.sequence({B.notFollowedBy(B.choice(StartWithSpace)), Space});
  ExprRef Body =
      B.sequence({B.repeat(Space, 0), B.capture(B.choice(Tokens), {Text})});
  Read = B.call(B.M.addRule({.Name = "token", .Body = Body}));
}
