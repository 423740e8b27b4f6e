//===- Pair.cpp - Symbols and rules in listings and messages --------------===//

#include "Classic/Paired/Pair.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::paired;

std::string paired::spellLiteral(std::string_view Text) {
  if (Text.find_first_of("'\n\r\t") == Text.npos)
    return '\'' + printable(Text) + '\'';
  std::string Escaped;
  appendJsonEscaped(Escaped, Text);
  return '"' + printable(Escaped) + '"';
}

std::string Pair::spell(SymbolId Id) const {
  const Symbol &S = Symbols[Id];
  if (S.Kind == Symbol::Literal)
    return spellLiteral(S.Name) + (S.IgnoreCase ? "i" : "");
  return S.Kind == Symbol::Class ? '.' + S.Name : S.Name;
}

std::string Pair::spellRule(RuleId Id, std::size_t Marked) const {
  const Rule &R = Rules[Id];
  std::string Text = spell(R.Left) + " ::=";
  for (std::size_t I = 0; I <= R.Source.size(); ++I) {
    if (I == Marked)
      Text += " •";
    if (I < R.Source.size())
      Text += ' ' + spell(R.Source[I]);
  }
  return Text;
}

Diagnostic Pair::noteRule(RuleId Id, std::size_t Marked) const {
  return Rules[Id].Range.diagnose("rule " + std::to_string(Id) + ": " +
                                      spellRule(Id, Marked),
                                  Severity::Note);
}

std::string Pair::describe(SymbolId Terminal) const {
  const Symbol &S = Symbols[Terminal];
  if (Terminal == EndToken)
    return "end of input";
  return S.Kind == Symbol::Literal ? quote(S.Name) : S.Name;
}

std::vector<ExpectedItem> Pair::itemsOf(const TerminalSet &Fitting) const {
  std::vector<ExpectedItem> Items;
  auto Add = [&](SymbolId T) {
    bool IsLiteral = T != EndToken && Symbols[T].Kind == Symbol::Literal;
    if (Fitting.contains(T))
      Items.push_back({IsLiteral ? ExpectedItem::Literal : ExpectedItem::Token,
                       IsLiteral ? Symbols[T].Name : describe(T), describe(T)});
  };
  for (SymbolId T = EndToken + 1; T < NumTerminals; ++T)
    Add(T);
  Add(EndToken);
  return Items;
}

std::string Pair::describeMismatch(const TerminalSet &Fitting,
                                   std::string_view Token,
                                   std::string_view Rest) const {
  std::vector<std::string> Names;
  for (const ExpectedItem &Item : itemsOf(Fitting))
    Names.push_back(Item.Spelling);
  return "expected " + joinExpected(std::move(Names)) + ", found " +
         (Token.size() > 1 || (!Token.empty() && isAlnum(Token[0]))
              ? quote(Token)
              : describeFound(Rest));
}
