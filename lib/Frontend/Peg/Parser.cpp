//===- Parser.cpp - From the text of a PEG to terms -----------------------===//

#include "Frontend/Peg/Parser.h"
#include "Frontend/Common/TermParser.h"
#include "Frontend/Peg/Lexical.h"
#include "Support/Text.h"

#include <algorithm>
#include <array>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::peg;

namespace {
class Parser final : public TermParser {
public:
  Parser(const Source &File, Definitions &Rules, bool Bytes)
      : TermParser(File, Rules), Bytes(Bytes) {}
  void parseFile();

private:
  const Term *parseElement() override;
  bool allowsEmptySequence() const override { return true; }
  bool needsSequences() const override { return false; }
  std::string_view acceptName() override { return readName(In); }

  bool acceptArrow() { return In.accept("<-") || In.accept("←"); }
  bool endsHeading();
  void parseDefinition();
  void parseInstructions(Definition &D);
  void parsePrecedence(Definition &D, SourceRange Where);
  std::string acceptOperator();
  [[noreturn]] void failOnCode(SourceRange Where);
  [[noreturn]] void failOnGo(SourceRange Where);
  [[noreturn]] void failOnInstruction(SourceRange Open, SourceRange Name);
  [[noreturn]] void failOnMissingArrow(const Definition &D);
  void close(std::string_view Bracket);

  const Term *parseLabelled();
  const Term *parsePrimary();
  const Term &parseEnclosed(Form Which, std::uint32_t Begin,
                            std::string_view Close, std::string_view Name = {});
  const Term *parseReference();
  const Term *parseLiteral();
  const Term *parseDictionary();
  Term &special(Form Which, std::uint32_t Begin, Terms Ops = {});

  bool Bytes;
  /// Where a sequence has last ended because the next rule begins.
  std::uint32_t LastHeading = UINT32_MAX;
};
} // namespace

static std::array<std::string, 5> instructions() {
  return {"precedence", "error_message", "no_whitespace", "no_ast_opt",
          "ast_name"};
}

/// file := definition+
void Parser::parseFile() {
  do
    parseDefinition();
  while (!In.atEnd());
}

void Parser::failOnCode(SourceRange Where) {
  throw LoadError(Where, "this is a C action, as peg(1) and PackCC have them, "
                         "which cannot be run here; remove it and walk the "
                         "tree, or write the actions in a .ms grammar");
}

void Parser::failOnInstruction(SourceRange Open, SourceRange Name) {
  std::string Hint = didYouMean(Name.text(), instructions());
  // Braces may also hold a C action from another tool. It looks like a misspelt
  // instruction if the word stands alone, or before a text or another word.
  bool HasShape = In.accept(";") ? isLetter(In.peek())
                                 : std::string_view("}:'\"").find(In.peek()) !=
                                       std::string_view::npos;
  if (Name.text().empty() || (Hint.empty() && !HasShape))
    failOnCode(Open);
  throw LoadError(Name, "no instruction is named " + quote(Name.text()) + Hint);
}

void Parser::failOnGo(SourceRange Where) {
  throw LoadError(Where,
                  "this is a header of Go code, as pigeon and peg for Go "
                  "have them, which means nothing here; remove it, and "
                  "the actions in braces");
}

void Parser::failOnMissingArrow(const Definition &D) {
  if (D.Name == "package" && isLetter(In.peek()))
    failOnGo(D.Range);
  if (D.Name[0] == '%' && (In.peek() == '"' || In.peek() == '\''))
    throw LoadError(D.Range, "this is a directive for C code, as PackCC has "
                             "them, which means nothing here; remove it");
  In.failExpecting("'<-'");
}

void Parser::close(std::string_view Bracket) {
  if (In.peek() == '{')
    failOnCode(In.here());
  In.expect(Bracket);
}

/// Looks ahead, after a name, for: ('(' names ')')? '<-'
bool Parser::endsHeading() {
  std::uint32_t Begin = In.offset();
  bool Ends = true;
  if (In.acceptRaw("(")) {
    while (!acceptName().empty() && In.accept(","))
      ;
    Ends = In.accept(")");
  }
  Ends = Ends && acceptArrow();
  In.seek(Begin);
  return Ends;
}

/// definition := '~'? name ('(' parameters)? '<-' choice instructions?
void Parser::parseDefinition() {
  Definition D;
  D.IsHidden = In.accept("~");
  std::uint32_t Begin = In.skipLayout();
  D.Name = acceptName();
  D.Range = In.from(Begin);
  if (D.Name.empty() && In.accept("{") && acceptName() == "package")
    failOnGo(D.Range);
  if (D.Name.empty()) {
    In.seek(Begin);
    In.failExpecting("a rule");
  }
  if (D.Name[0] == '%' && In.peek() == '{')
    failOnCode(D.Range);
  if (D.Name == "%recover")
    throw LoadError(D.Range, "the rule '%recover' is built in");
  Parameters.clear();
  if (In.acceptRaw("("))
    parseParameters(")");
  D.Parameters = Parameters;
  if (!acceptArrow())
    failOnMissingArrow(D);
  D.Body = &parseChoice();
  if (In.peek() == '{')
    parseInstructions(D);
  else if (In.rest().starts_with("<-"))
    throw LoadError(In.here(), "this arrow follows no name of a rule; write no "
                               "space before the bracket of parameters");
  else if (!In.atEnd() && In.peek() != ';' && In.offset() != LastHeading)
    In.failExpecting("an expression or the next rule");
  if (In.peek() == ';')
    throw LoadError(In.here(),
                    "a rule of a PEG ends where the next one starts, "
                    "with no ';'; remove it");
  Rules.define(std::move(D));
}

/// instructions := '{' (instruction (';' instruction)*)? '}'
/// instruction := 'precedence' precedence | 'error_message' literal
///              | 'ast_name' ':' name | 'no_whitespace' | 'no_ast_opt'
void Parser::parseInstructions(Definition &D) {
  SourceRange Open = In.here();
  In.expect("{");
  std::vector<std::string_view> Given;
  while (In.peek() != '}') {
    std::uint32_t Begin = In.skipLayout();
    std::string_view Name = acceptName();
    SourceRange Where = In.from(Begin);
    if (std::ranges::count(Given, Name))
      throw LoadError(Where, "this rule already has " + quote(Name));
    Given.push_back(Name);

    if (Name == "precedence") {
      parsePrecedence(D, Where);
    } else if (Name == "error_message") {
      std::optional<std::string> Message = readLiteral(In, false);
      if (!Message)
        In.failExpecting("a message, in quotes");
      D.Message = std::move(*Message);
    } else if (Name == "no_whitespace") {
      D.IsLexical = true;
    } else if (Name == "ast_name") {
      In.expect(":");
      D.NodeName = acceptName();
      if (D.NodeName.empty())
        In.failExpecting("a name");
    } else if (Name == "no_ast_opt") {
      D.NodeFlags = ir::NeverCollapses;
    } else {
      failOnInstruction(Open, Where);
    }
    if (!In.accept(";"))
      break;
  }
  In.expect("}");
}

/// An operator of a precedence table, or nothing where its level ends. It may
/// be anything, even `#`, so only white space is layout here.
std::string Parser::acceptOperator() {
  In.takeRawWhile(isSpace);
  if (In.peekRaw() == '\'' || In.peekRaw() == '"')
    return *readLiteral(In, Bytes);
  std::uint32_t Begin = In.offset();
  std::string_view Word =
      In.takeRawWhile([](char C) { return !isSpace(C) && C != '}'; });
  // A ';' ends the table only if the name of an instruction follows it.
  // Otherwise it is an operator, or a part of one.
  if (std::size_t Semicolon = Word.rfind(';'); Semicolon != Word.npos) {
    std::uint32_t End = In.offset();
    In.seek(Begin + Semicolon + 1);
    if (std::ranges::count(instructions(), acceptName()))
      End = Begin + Semicolon;
    In.seek(End);
    Word = In.from(Begin).text();
  }
  if (Word != "L" && Word != "R")
    return std::string(Word);
  In.seek(Begin);
  return {};
}

static bool isSameUse(const Term &A, const Term &B) {
  return A.Kind == B.Kind && A.Text == B.Text && A.Chars == B.Chars &&
         A.Min == B.Min && A.Max == B.Max &&
         std::ranges::equal(A.Ops, B.Ops,
                            [](auto *X, auto *Y) { return isSameUse(*X, *Y); });
}

/// precedence := (('L' | 'R') operator+)+
void Parser::parsePrecedence(Definition &D, SourceRange Where) {
  const Term &Body = withoutBrackets(*D.Body);
  auto IsPair = [](const Term &T) {
    return T.Kind == Term::Sequence && T.Ops.size() == 2;
  };
  const Term *Loop = IsPair(Body) ? Body.Ops[1] : nullptr;
  const Term *Round = Loop && Loop->Kind == Term::Repeat && !Loop->Min &&
                              Loop->Max == ir::Unbounded
                          ? &withoutBrackets(*Loop->Ops[0])
                          : nullptr;
  if (!Round || !IsPair(*Round) || !isSameUse(*Body.Ops[0], *Round->Ops[1]) ||
      isSameUse(*Round->Ops[0], *Round->Ops[1]))
    throw LoadError(Where, "'precedence' needs a rule of just the form "
                           "Atom (Operator Atom)*");

  auto &Table = Rules.make<PrecedenceTerm>(Term::Special, Body.Range,
                                           {Body.Ops[0], Round->Ops[0]});
  Table.Min = Precedence;
  D.Body = &Table;
  do {
    bool GroupsRight = In.accept("R");
    if (!GroupsRight && !In.accept("L"))
      In.failExpecting("'L' or 'R'");
    // Each level is one more call around every atom.
    unsigned Depth = Table.Levels.size();
    NestingGuard Guard(Depth, Where);
    std::vector<std::string> Operators;
    for (std::string Next; !(Next = acceptOperator()).empty();)
      Operators.push_back(Next);
    if (Operators.empty())
      In.failExpecting("an operator");
    Table.Levels.push_back({GroupsRight, std::move(Operators)});
  } while (In.peek() != '}' && In.peek() != ';');
}

Term &Parser::special(Form Which, std::uint32_t Begin, Terms Ops) {
  Term &T = Rules.make(Term::Special, In.from(Begin), Ops);
  T.Min = Which;
  return T;
}

/// element := '↑' | ('&' | '!')? labelled
const Term *Parser::parseElement() {
  std::uint32_t Begin = In.skipLayout();
  if (In.accept("↑"))
    return &special(Cut, Begin);
  if (In.peek() == '|')
    throw LoadError(In.here(), "'|' stands only between the literals of a "
                               "dictionary; a choice is written with '/'");
  bool IsAnd = In.accept("&");
  if (!IsAnd && !In.accept("!"))
    return parseLabelled();
  if (In.peek() == '{')
    failOnCode(In.here());
  const Term *Operand = parseLabelled();
  if (!Operand)
    In.failExpecting("an expression");
  SourceRange Whole = Operand->Range;
  Whole.Begin = Begin;
  return &Rules.make(IsAnd ? Term::And : Term::Not, Whole, {Operand});
}

/// labelled := primary repetition? (('^' | '⇑') name)?
const Term *Parser::parseLabelled() {
  std::uint32_t Begin = In.skipLayout();
  const Term *T = parsePrimary();
  if (const Term *Repeated = T ? acceptRepetition(*T, Begin) : nullptr)
    T = Repeated;
  if (!T || (!In.accept("^") && !In.accept("⇑")))
    return T;
  std::uint32_t Label = In.skipLayout();
  std::string_view Name = acceptName();
  if (Name.empty())
    In.failExpecting("the name of a rule to recover with");
  const Term &Recovery = special(Recover, Label, {&parseUse(Name, "")});
  return &special(Labelled, Begin, {T, &Recovery});
}

/// enclosed := choice close
const Term &Parser::parseEnclosed(Form Which, std::uint32_t Begin,
                                  std::string_view Close,
                                  std::string_view Name) {
  const Term &Inner = parseChoice();
  close(Close);
  Term &T = special(Which, Begin, {&Inner});
  T.Text = Name;
  return T;
}

/// primary := '(' choice ')' | '<' choice '>' | '$(' choice ')'
///          | '$' name ('<' choice '>')? | '.' | class | dictionary | reference
const Term *Parser::parsePrimary() {
  std::uint32_t Begin = In.skipLayout();
  // Most of a large grammar is these two.
  if (isLetter(In.peekRaw()))
    return parseReference();
  if (In.peekRaw() == '\'')
    return parseDictionary();
  if (In.accept("(")) {
    const Term &Inner = parseChoice();
    close(")");
    return &Inner;
  }
  if (!In.rest().starts_with("<-") && In.accept("<"))
    return &parseEnclosed(Token, Begin, ">");
  if (In.accept("$("))
    return &parseEnclosed(CaptureScope, Begin, ")");
  if (In.accept("$")) {
    std::string_view Name = acceptName();
    if (Name.empty())
      In.failExpecting("the name of a capture");
    if (In.acceptRaw("<"))
      return &parseEnclosed(Capture, Begin, ">", Name);
    Term &T = special(BackReference, Begin);
    T.Text = Name;
    return &T;
  }
  if (auto Chars = In.accept(".") ? CharSet::all() : readClass(In, Bytes)) {
    Term &T = Rules.make(Term::Class, In.from(Begin));
    T.Chars = std::move(*Chars);
    return &T;
  }
  const Term *Words = parseDictionary();
  return Words ? Words : parseReference();
}

/// reference := '~'? name ('(' choice (',' choice)* ')')?
const Term *Parser::parseReference() {
  std::uint32_t Begin = In.skipLayout();
  bool IsIgnored = In.accept("~");
  std::string_view Name = acceptName();
  if (!Name.empty() && endsHeading()) {
    In.seek(LastHeading = Begin);
    return nullptr;
  }
  if (Name.empty() && IsIgnored && In.peek() == '{')
    failOnCode(In.here());
  if (Name.empty() && IsIgnored)
    In.failExpecting("the name of a rule to ignore");
  if (Name.empty())
    return nullptr;
  bool HasArguments = In.acceptRaw("(");
  // These only occur with C actions: `%{` and `%source {`, and a variable as in
  // `left:term`.
  if (!HasArguments &&
      (In.peekRaw() == ':' || (Name[0] == '%' && In.peek() == '{')))
    failOnCode(In.from(Begin));
  const Term *Use = HasArguments && Name == "%recover"
                        ? &parseEnclosed(Recover, Begin, ")")
                        : &parseUse(Name, HasArguments ? ")" : "");
  return IsIgnored ? &special(Ignore, Begin, {Use}) : Use;
}

/// literal := quoted 'i'?
const Term *Parser::parseLiteral() {
  std::uint32_t Begin = In.skipLayout();
  std::optional<std::string> Text = readLiteral(In, Bytes);
  if (!Text)
    return nullptr;
  bool IgnoreCase = In.acceptRaw("i");
  Term &T = Rules.make(Term::Literal, In.from(Begin));
  T.Text = Rules.keep(*Text);
  T.IgnoreCase = IgnoreCase;
  return &T;
}

/// dictionary := literal ('|' literal)*
const Term *Parser::parseDictionary() {
  std::uint32_t Begin = In.skipLayout();
  const Term *First = parseLiteral();
  if (!First || In.peek() != '|')
    return First;
  TermList Words{First};
  while (In.accept("|")) {
    Words.push_back(parseLiteral());
    if (!Words.back())
      In.failExpecting(
          "a literal, as a dictionary holds nothing else (a choice "
          "is written with '/')");
    if (Words.back()->IgnoreCase != Words[0]->IgnoreCase)
      throw LoadError(Words.back()->Range, "the literals of a dictionary must "
                                           "all ignore case, or none of them");
  }
  return &special(Dictionary, Begin, Words);
}

void peg::parse(const Request &R, Definitions &Rules) {
  Parser(R.Main, Rules, R.Asked.Bytes).parseFile();
  for (const Amendment &A : R.Amendments) {
    Parser P(*A.Text, Rules, R.Asked.Bytes);
    if (A.Rule.empty())
      P.parseFile();
    else
      P.parseAlternativeOf(A.Rule);
  }
  Rules.checkNames();
}
