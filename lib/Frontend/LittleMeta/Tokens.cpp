//===- Tokens.cpp - The tokens of the input, as IR ------------------------===//

#include "Frontend/LittleMeta/Tokens.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::frontend::littlemeta;
using ir::ExprList;
using ir::ExprRef;

static CharSet digits() { return {{'0', '9'}}; }
static CharSet letters() { return {{'A', 'Z'}, {'a', 'z'}}; }
static CharSet alphanumerics() { return {{'0', '9'}, {'A', 'Z'}, {'a', 'z'}}; }

static bool isNumeral(std::string_view Text) {
  return std::ranges::all_of(Text, [](char C) { return isDigit(C); });
}

Tokens::Tokens(ir::Builder &B, const Translator &T, const Actions &Ops,
               Raising Raises)
    : B(B), Ops(Ops), Raises(Raises) {
  for (const Rule &R : T.Rules)
    forEachElement(R.Alternatives, [this](const Element &E) {
      if (E.Kind == Element::Terminal)
        Terminals[key(E.Text)].IsName |= E.IsName;
    });

  B.at({});
  // In the input, `!` escapes a character and `%` starts a comment, unless a
  // terminal such as `!=` stands there.
  auto UnlessTerminal = [&](std::string_view Sign) {
    ExprList Steps;
    for (auto At = Terminals.lower_bound(Sign);
         At != Terminals.end() && At->first.starts_with(Sign); ++At)
      Steps.push_back(B.notFollowedBy(B.literal(At->first)));
    Steps.push_back(B.literal(Sign));
    return B.sequence(Steps);
  };
  Escape = B.sequence({UnlessTerminal("!"), B.character(CharSet::all())});
  EndOfWord = B.notFollowedBy(B.choice({B.character(alphanumerics()), Escape}));
  ExprRef Spaces = B.repeat(B.character({{'\t', '\r'}, {' ', ' '}}), 0);
  ExprRef Comment =
      B.sequence({UnlessTerminal("%"),
                  B.repeat(B.character(CharSet::of("\r\n").complement()), 0)});
  Skip = B.skip(
      rule("layout",
           B.sequence({Spaces, B.repeat(B.sequence({Comment, Spaces}), 0)})));

  for (auto &[Text, Known] : Terminals)
    Known.Match = match(Text, Known.IsName);
}

ExprRef Tokens::rule(std::string_view Name, ExprRef Body) {
  return B.call(B.M.addRule({.Name = std::string(Name), .Body = Body}));
}

//===--- Terminals --------------------------------------------------------===//

std::string Tokens::key(const std::string &Text) const {
  return Raises == Raising::Always && isLetter(Text[0]) ? toUpper(Text) : Text;
}

ExprRef Tokens::spelled(const std::string &Text) {
  if (Raises == Raising::Never || !isLetter(Text[0]))
    return B.literal(Text);
  ExprRef InAnyCase = B.literal(Text, /*IgnoreCase=*/true);
  if (Raises == Raising::Always)
    return InAnyCase;
  return B.choice(
      {B.literal(Text), B.sequence({InAnyCase, B.action(Ops.isRaising())})});
}

ExprRef Tokens::match(const std::string &Text, bool IsName) {
  ExprRef Plain = spelled(Text);
  if (isNumeral(Text))
    return B.sequence({Plain, B.notFollowedBy(B.character(digits()))});
  if (isLetter(Text.front()) && isAlnum(Text.back()))
    Plain = B.sequence({Plain, EndOfWord});

  // The input may write a name such as END-IF as one identifier, END!-IF.
  std::string Escaped;
  for (char C : Text) {
    if (!isAlnum(C) && !isContinuation(C))
      Escaped += '!';
    Escaped += C;
  }
  if (!IsName || Escaped == Text)
    return Plain;
  return B.choice({Plain, B.sequence({spelled(Escaped), EndOfWord})});
}

ExprRef Tokens::noneOf(std::string_view Prefix,
                       const std::function<bool(std::string_view)> &Wanted) {
  ExprList Matches;
  for (auto At = Terminals.lower_bound(Prefix);
       At != Terminals.end() && At->first.starts_with(Prefix); ++At)
    if (Wanted(At->first))
      Matches.push_back(At->second.Match);
  return Matches.empty() ? B.empty() : B.notFollowedBy(B.choice(Matches));
}

ExprRef Tokens::terminal(const Element &E) {
  auto &[Text, Known] = *Terminals.find(key(E.Text));
  if (!Known.Test) {
    // The end of a word already rules out the longer words.
    bool IsWord = isLetter(Text.front()) && isAlnum(Text.back());
    std::size_t Size = Text.size();
    ExprRef NoLonger = noneOf(Text, [=](std::string_view Other) {
      return Other.size() > Size && !(IsWord && isAlnum(Other[Size]));
    });
    Known.Test = B.quiet(B.sequence({NoLonger, Known.Match}));
  }
  return B.sequence({B.at(E.Range).label(quote(E.Text), Known.Test), Skip});
}

//===--- ID, NUM and STR --------------------------------------------------===//

ExprRef Tokens::token(const char *Name, ExprRef Text, bool ConvertsAtOnce) {
  ExprRef Pushed = B.capture(B.leaf(Name, Text), {ir::Operand::stack(0)});
  return ConvertsAtOnce ? B.sequence({Pushed, B.action(Ops.convertToken())})
                        : Pushed;
}

ExprRef Tokens::identifier() {
  ExprRef Plain = B.repeat(B.character(alphanumerics()), 0);
  ExprRef Text = B.sequence({B.choice({B.character(letters()), Escape}), Plain,
                             B.repeat(B.sequence({Escape, Plain}), 0)});
  ExprRef NoKeyword =
      noneOf("", [](std::string_view Other) { return isLetter(Other[0]); });
  return token("ID", B.sequence({NoKeyword, Text}),
               Raises == Raising::Sometimes);
}

ExprRef Tokens::number() {
  // A token is usually converted only when an action looks at it. A number with
  // more digits than this may not fit in 64 bits, so it is converted at once,
  // which reports that.
  constexpr unsigned SafeDigits = 18;
  ExprRef Digit = B.character(digits());
  ExprRef Short =
      B.sequence({B.repeat(Digit, 1, SafeDigits), B.notFollowedBy(Digit)});
  ExprRef NoTerminal = noneOf("", [](std::string_view Other) {
    return isDigit(Other[0]) && !isNumeral(Other);
  });
  return B.sequence(
      {NoTerminal, B.choice({token("NUM", Short, false),
                             token("NUM", B.repeat(Digit, 1), true)},
                            ir::KeepsEffects)});
}

ExprRef Tokens::string() {
  ExprRef Quote = B.literal("\"");
  ExprRef Inside = B.repeat(B.character(CharSet::of("\"").complement()), 0);
  return token("STR", B.repeat(B.sequence({Quote, Inside, Quote}), 1), false);
}

bool Tokens::isBuiltin(std::string_view Name) {
  return Name == "ID" || Name == "NUM" || Name == "STR";
}

ExprRef Tokens::builtin(std::string_view Name) {
  if (!isBuiltin(Name))
    return nullptr;
  ExprRef &Made = Builtins[std::string(Name)];
  if (!Made) {
    ExprRef Body = Name == "ID"    ? identifier()
                   : Name == "NUM" ? number()
                                   : string();
    Made = B.quiet(rule(Name, Body));
  }
  return B.sequence({B.label(std::string(Name), Made), Skip});
}
