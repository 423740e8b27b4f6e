//===- Parser.cpp - From a line of assembly to a statement ----------------===//

#include "Classic/Z80/Parser.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::z80;

namespace {

Directive directiveOf(const Token &T) {
  constexpr std::pair<std::string_view, Directive> Directives[] = {
      {"EQU", Directive::Equate}, {"=", Directive::Equate},
      {"ORG", Directive::Origin}, {"END", Directive::End},
      {"DB", Directive::Bytes},   {"DEFB", Directive::Bytes},
      {"DEFM", Directive::Bytes}, {"DW", Directive::Words},
      {"DEFW", Directive::Words}, {"DS", Directive::Space},
      {"DEFS", Directive::Space}};
  for (auto [Name, Does] : Directives)
    if (T.is(Name))
      return Does;
  return Directive::None;
}

bool isOperation(const Token &T) {
  return directiveOf(T) != Directive::None ||
         (T.Is == Token::Kind::Name &&
          std::ranges::binary_search(mnemonics(), T.Spelling));
}

bool endsOperand(const Token &T) {
  return T.Is == Token::Kind::End || T.is(",");
}

/// With no colon, a word that is indented and alone is taken for a misspelt
/// instruction: as a label it would drop that instruction in silence.
bool startsWithLabel(const Cursor &Line, bool Indented) {
  const Token &First = Line.peek(), &Second = Line.peek(1);
  if (Second.is(":"))
    return true;
  if (First.Is != Token::Kind::Name)
    return false;
  // As in SUB DW 0, which a compiler writes for a variable of that name.
  if (isOperation(First))
    return !Indented && directiveOf(Second) != Directive::None &&
           !endsOperand(Line.peek(2));
  return !Indented || isOperation(Second);
}

/// Whether the next operand is wholly in one pair of brackets.
bool isBracketed(const Cursor &Line) {
  std::size_t Ahead = 0;
  int Depth = 0;
  do {
    const Token &T = Line.peek(Ahead++);
    if (T.Is == Token::Kind::End)
      return Depth > 0;
    Depth += T.is("(") - T.is(")");
  } while (Depth > 0);
  return Ahead > 1 && endsOperand(Line.peek(Ahead));
}

/// operand := register | value | '(' register ')' | '(' value ')'
///          | '(' ('IX' | 'IY') ('+' | '-') value ')'
Operand parseOperand(Cursor &Line) {
  Operand O;
  O.IsIndirect = isBracketed(Line) && Line.accept("(");
  const Token &First = Line.peek();
  if (First.Is == Token::Kind::Name && isRegister(First.Spelling)) {
    O.Word = Line.take().Spelling;
    if (O.IsIndirect && (First.is("IX") || First.is("IY")) &&
        (Line.peek().is("+") || Line.peek().is("-")))
      O.Value = Expression::parse(Line);
  } else {
    O.Value = Expression::parse(Line);
    if (First.Is == Token::Kind::Name && O.Value.Steps.size() == 1)
      O.Word = First.Spelling;
  }
  if (O.IsIndirect)
    Line.expect(")");
  return O;
}

/// instruction := mnemonic (operand (',' operand)*)?
Instruction parseInstruction(Cursor &Line) {
  const Token &Mnemonic = Line.peek();
  if (Mnemonic.Is != Token::Kind::Name)
    Line.failExpecting("an instruction");
  if (!isOperation(Mnemonic))
    throw Error{Mnemonic.Text, "no instruction is named " +
                                   quote(Mnemonic.Text) +
                                   didYouMean(Mnemonic.Spelling, mnemonics())};
  Line.take();
  std::vector<Operand> Operands;
  if (!Line.atEnd())
    do
      Operands.push_back(parseOperand(Line));
    while (Line.accept(","));
  Line.expectEnd();
  return {Mnemonic.Spelling, std::move(Operands), Line.from(Mnemonic)};
}

/// arguments := (string | value) (',' (string | value))*
std::vector<Argument> parseArguments(Cursor &Line, Directive Does) {
  std::vector<Argument> Arguments;
  if (Does == Directive::End && Line.atEnd())
    return Arguments;
  auto TakesMore = [&] {
    return Does == Directive::Bytes || Does == Directive::Words ||
           (Does == Directive::Space && Arguments.size() == 1);
  };
  do {
    if (Does == Directive::Bytes && Line.peek().Is == Token::Kind::String &&
        endsOperand(Line.peek(1)))
      Arguments.push_back({{}, Line.take().Spelling});
    else
      Arguments.push_back({Expression::parse(Line)});
  } while (TakesMore() && Line.accept(","));
  Line.expectEnd();
  return Arguments;
}

} // namespace

/// statement := (name ':'?)? (instruction | directive arguments)?
Statement z80::parseStatement(std::string_view Text) {
  Cursor Line(Text);
  Statement S;
  if (startsWithLabel(Line, Line.peek().Text.data() != Text.data())) {
    checkLabel(Line.peek());
    S.Label = Line.take().Text;
    Line.accept(":");
  }
  if (Line.atEnd())
    return S;

  const Token &First = Line.peek();
  S.Does = directiveOf(First);
  if (S.Does == Directive::Equate && S.Label.empty())
    throw Error{First.Text, "EQU needs a label"};
  if (S.Does == Directive::None) {
    S.Code = parseInstruction(Line);
  } else {
    Line.take();
    S.Arguments = parseArguments(Line, S.Does);
  }
  S.Text = Line.from(First);
  return S;
}
