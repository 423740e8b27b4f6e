//===- Parser.cpp - Paired rules as they are written ----------------------===//

#include "Frontend/Vinar/Parser.h"
#include "Frontend/MetaS/Lexical.h"
#include "Support/Text.h"

#include <set>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::vinar;
using paired::Symbol;

namespace {
class Parser {
public:
  Parser(const Source &File, bool Bytes) : In(File, '#'), Bytes(Bytes) {}

  Syntax parseFile();
  PairedRule parseAlternative(const Word &Left);

private:
  std::string_view takeName();
  Word parseName(std::string_view What);
  void parseOccurrence(Word &W, std::uint32_t Begin);
  std::optional<Word> parseWord();
  Production parseProduction(Word Left, std::uint32_t Begin);
  PairedRule parseRule(Word Left, std::uint32_t Begin);
  Word parseTerminal();
  void parseDirective(Syntax &Out);

  Scanner In;
  bool Bytes;
};
} // namespace

std::string Word::spelling() const {
  if (!isLiteral())
    return Kind == Symbol::Class ? '.' + Text : Text;
  return IgnoreCase && toLower(Text) != toUpper(Text)
             ? paired::spellLiteral(toLower(Text)) + 'i'
             : paired::spellLiteral(Text);
}

std::string_view Parser::takeName() {
  if (isDigit(In.peekRaw()))
    return {};
  return In.takeRawWhile([](char C) { return isAlnum(C) || C == '_'; });
}

Word Parser::parseName(std::string_view What) {
  std::uint32_t Begin = In.skipLayout();
  std::string_view Name = takeName();
  if (Name.empty())
    In.failExpecting(What);
  return {.Text = std::string(Name), .Range = In.from(Begin)};
}

/// occurrence := ('.' number)?
void Parser::parseOccurrence(Word &W, std::uint32_t Begin) {
  if (isDigit(In.peekRaw(1)) && !W.Text.empty() && In.acceptRaw(".")) {
    W.Number = *In.acceptNumber(MaxGrammarBytes);
    if (!W.Number)
      throw LoadError(In.from(Begin), "occurrences count from 1");
  }
  W.Range = In.from(Begin);
}

/// word := (literal | name | '.ID' | '.NUMBER' | '.STRING') occurrence
std::optional<Word> Parser::parseWord() {
  std::uint32_t Begin = In.skipLayout();
  if (std::optional<metas::Literal> Read = metas::readLiteral(In, Bytes)) {
    Word W{Symbol::Literal, std::move(Read->Text), Read->IgnoreCase};
    parseOccurrence(W, Begin);
    return W;
  }

  Word W;
  bool IsClass = isLetter(In.peekRaw(1)) && In.acceptRaw(".");
  bool IsDirective = false;
  W.Text = takeName();
  if (IsClass) {
    W.Kind = Symbol::Class;
    W.Text = toUpper(W.Text);
    IsDirective = W.Text == "START" || W.Text == "PRINCIPAL";
    if (W.Text != "ID" && W.Text != "NUMBER" && W.Text != "STRING" &&
        !IsDirective)
      throw LoadError(In.from(Begin), "no token is named " +
                                          quote(In.from(Begin).text()) +
                                          "; there are .ID, .NUMBER and "
                                          ".STRING");
  }
  parseOccurrence(W, Begin);
  // A directive, or a name before '::=', starts the next statement. We stop
  // before it, so that the error asks for the missing ';'.
  if (W.Text.empty() || IsDirective || In.accept("::=")) {
    In.seek(Begin);
    return std::nullopt;
  }
  return W;
}

/// right-part := word*
Production Parser::parseProduction(Word Left, std::uint32_t Begin) {
  Production Made{std::move(Left), {}, In.from(Begin)};
  while (std::optional<Word> Next = parseWord()) {
    Made.Range.End = Next->Range.End;
    if (!Next->Text.empty())
      Made.Right.push_back(std::move(*Next));
  }
  if (In.peek() == '|')
    throw LoadError(In.here(), "a right part has no alternatives; write a pair "
                               "of rules for each");
  return Made;
}

/// rule := name '::=' right-part '=>' name '::=' right-part
///
/// The first name and its '::=' have been read.
PairedRule Parser::parseRule(Word Left, std::uint32_t Begin) {
  Production From = parseProduction(std::move(Left), Begin);
  for (const Word &W : From.Right)
    if (W.Number)
      throw LoadError(W.Range, "only the target rule numbers its symbols");
  In.expect("=>");
  Word Image = parseName("the left part of the target rule");
  In.expect("::=");
  return {std::move(From), parseProduction(Image, Image.Range.Begin)};
}

Word Parser::parseTerminal() {
  std::uint32_t Begin = In.skipLayout();
  std::optional<metas::Literal> Read = metas::readLiteral(In, Bytes);
  if (!Read)
    In.failExpecting("a literal");
  if (Read->Text.empty())
    throw LoadError(In.from(Begin), "an empty literal is no terminal");
  return {Symbol::Literal, std::move(Read->Text), Read->IgnoreCase, 0,
          In.from(Begin)};
}

/// directive := '.START' name | '.PRINCIPAL' principal (',' principal)*
/// principal := literal '=>' literal
void Parser::parseDirective(Syntax &Out) {
  std::uint32_t Begin = In.skipLayout();
  In.expect(".");
  std::string Name = toUpper(takeName());
  if (Name == "PRINCIPAL") {
    do {
      Word Terminal = parseTerminal();
      In.expect("=>");
      Out.Principals.emplace_back(std::move(Terminal), parseTerminal());
    } while (In.accept(","));
    return;
  }
  if (Name != "START")
    throw LoadError(In.from(Begin),
                    "expected a rule, .START or .PRINCIPAL, found " +
                        quote(In.from(Begin).text()));
  if (!Out.Start.Text.empty())
    throw LoadError(In.from(Begin), "the start is named twice");
  Out.Start = parseName("the name of a nonterminal");
}

/// file := ((directive | rule) ';')*
Syntax Parser::parseFile() {
  Syntax Out;
  while (!In.atEnd()) {
    if (In.peek() == '.') {
      parseDirective(Out);
    } else {
      Word Left = parseName("a rule");
      if (Out.Rules.size() == MaxGrammarRules)
        throw LoadError(Left.Range, "the grammar has more than " +
                                        std::to_string(MaxGrammarRules) +
                                        " rules, which is the limit");
      In.expect("::=");
      Out.Rules.push_back(parseRule(Left, Left.Range.Begin));
    }
    In.expect(";");
  }
  if (Out.Rules.empty())
    In.failExpecting("a rule");
  return Out;
}

PairedRule Parser::parseAlternative(const Word &Left) {
  PairedRule Made = parseRule(Left, In.skipLayout());
  In.accept(";");
  if (!In.atEnd())
    In.failExpecting("the end of the alternative");
  return Made;
}

static void amend(Syntax &Grammar, const Amendment &A, bool Bytes) {
  std::vector<PairedRule> &Rules = Grammar.Rules;
  Parser P(*A.Text, Bytes);
  if (A.Rule.empty()) {
    Syntax New = P.parseFile();
    std::set<std::string_view> Replaced;
    for (const PairedRule &R : New.Rules)
      Replaced.insert(R.From.Left.Text);
    std::erase_if(Rules, [&](const PairedRule &R) {
      return Replaced.contains(R.From.Left.Text);
    });
    Rules.insert(Rules.end(), New.Rules.begin(), New.Rules.end());
    Grammar.Principals.insert(Grammar.Principals.end(), New.Principals.begin(),
                              New.Principals.end());
    return;
  }
  std::vector<std::string> Known;
  for (const PairedRule &R : Rules) {
    if (R.From.Left.Text == A.Rule)
      return Rules.push_back(P.parseAlternative(R.From.Left));
    Known.push_back(R.From.Left.Text);
  }
  failUndefined({A.Text.get()}, A.Rule, Known);
}

Syntax vinar::parse(const Request &R) {
  Syntax Out = Parser(R.Main, R.Asked.Bytes).parseFile();
  if (Out.Start.Text.empty())
    Out.Start = Out.Rules[0].From.Left;
  for (const Amendment &A : R.Amendments)
    amend(Out, A, R.Asked.Bytes);
  return Out;
}
