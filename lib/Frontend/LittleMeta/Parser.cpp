//===- Parser.cpp - Reading blocks and rules ------------------------------===//

#include "Frontend/LittleMeta/Parser.h"
#include "Frontend/Common/Request.h"
#include "Frontend/LittleMeta/ActionParser.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::littlemeta;

namespace {
class Parser {
public:
  Parser(const Source &File, lisp::Program &Program)
      : In(File, '%'), Lisp(In, File, Program, Depth) {}

  void parseHeading(Block &B);
  void parseDefinitions(Block &B, bool NeedsFin);
  void parseRuleBody(Rule &R);

  Scanner In;

private:
  void parseDefinition(Block &B, std::string Name, SourceRange Where);
  std::vector<Alternative> parseAlternatives();
  std::optional<Element> acceptElement();
  std::optional<Element> acceptPrimary();
  Element parseTerminal(std::uint32_t Begin);
  Element parseRepetition(Element Item);

  unsigned Depth = 0;
  ActionParser Lisp;
};
} // namespace

/// heading := '(' 'META' "'" name ('T' | 'NIL') ')'
void Parser::parseHeading(Block &B) {
  std::uint32_t Begin = In.skipLayout();
  if (In.accept("(") && Lisp.acceptWord("INVOKE"))
    throw LoadError(In.from(Begin),
                    "the last translator runs without INVOKE; "
                    "to run another, name its root as the start rule");
  In.seek(Begin);
  if (!In.accept("(") || !Lisp.acceptWord("META"))
    In.failExpecting("a heading such as (META 'ROOT T)");
  In.expect("'");
  Begin = In.skipLayout();
  B.Root = Lisp.acceptRawName();
  B.RootRange = In.from(Begin);
  if (B.Root.empty())
    In.failExpecting("the name of the root rule");
  B.StartsTranslator = Lisp.acceptWord("T");
  if (!B.StartsTranslator && !Lisp.acceptWord("NIL"))
    In.failExpecting("'T' or 'NIL'");
  In.expect(")");
}

/// definitions := ('.' expression ';' | definition)* 'FIN'
void Parser::parseDefinitions(Block &B, bool NeedsFin) {
  std::map<std::string, SourceRange> Defined;
  while (NeedsFin || !In.atEnd()) {
    if (In.peek() == '.') {
      B.Forms.push_back(*acceptPrimary());
      In.expect(";");
      continue;
    }
    std::uint32_t Begin = In.offset();
    std::string Name = Lisp.acceptRawName();
    SourceRange Where = In.from(Begin);
    if (Name.empty())
      In.failExpecting("a rule, a pattern sequence, '.' or 'FIN'");
    if (Name == "FIN" && In.peek() != ':' && In.peek() != '=')
      return;
    if (auto [First, IsNew] = Defined.emplace(Name, Where); !IsNew)
      throw LoadError(
          {Where.diagnose(quote(Name) + " is defined twice in one block"),
           First->second.diagnose("it is first defined here", Severity::Note)});
    parseDefinition(B, std::move(Name), Where);
  }
}

/// definition := name (':' alternatives | '=' pattern (',' pattern)*) ';'
void Parser::parseDefinition(Block &B, std::string Name, SourceRange Where) {
  if (In.accept(":")) {
    parseRuleBody(B.Rules.emplace_back(Rule{std::move(Name), Where}));
  } else if (In.accept("=")) {
    PatternSequence &S =
        B.Sequences.emplace_back(PatternSequence{std::move(Name), Where});
    Lisp.beginDefinition(S.Locals);
    do
      S.Patterns.push_back(Lisp.parsePattern());
    while (In.accept(","));
    Lisp.endDefinition();
  } else {
    In.failExpecting("':' or '='");
  }
  In.expect(";");
}

void Parser::parseRuleBody(Rule &R) {
  Lisp.beginDefinition(R.Locals);
  for (Alternative &A : parseAlternatives())
    R.Alternatives.push_back(std::move(A));
  Lisp.endDefinition();
}

/// alternatives := element+ (('/' | '//') element+)*
std::vector<Alternative> Parser::parseAlternatives() {
  NestingGuard Guard(Depth, In.here());
  std::vector<Alternative> All;
  do {
    Alternative &A = All.emplace_back();
    while (std::optional<Element> Next = acceptElement())
      A.Elements.push_back(std::move(*Next));
    if (A.Elements.empty())
      In.failExpecting("a test or an action");
    A.BacksUp = In.accept("//");
  } while (All.back().BacksUp || In.accept("/"));
  return All;
}

/// element := primary repetition?
std::optional<Element> Parser::acceptElement() {
  std::size_t UsesBefore = Lisp.numLocalUses();
  std::optional<Element> E = acceptPrimary();
  if (!E)
    return E;
  E->UsesLocals = Lisp.numLocalUses() != UsesBefore;
  if (E->Kind != Element::Action && In.peek() == '-')
    return parseRepetition(std::move(*E));
  return E;
}

/// repetition := '-' "'"? terminal '-'
Element Parser::parseRepetition(Element Item) {
  In.expect("-");
  // The separator needs no quote, but may have one. In `-'-` it is the quote.
  std::uint32_t Begin = In.offset();
  if (!In.rest().starts_with("'-") || In.peekRaw(2) == '-')
    In.acceptRaw("'");
  Element Separator = parseTerminal(Begin);
  if (!In.acceptRaw("-"))
    In.failExpecting("the '-' that ends a repetition such as ID-,-");
  Element Whole{.Kind = Element::Repetition,
                .Range = In.from(Item.Range.Begin),
                .UsesLocals = Item.UsesLocals};
  std::vector<Element> &Parts = Whole.Alternatives.emplace_back().Elements;
  Parts.push_back(std::move(Item));
  Parts.push_back(std::move(Separator));
  return Whole;
}

/// primary := ("'" | '@') terminal | action | '=' expression | name
///          | '(' alternatives ')' | '<' alternatives '>'
std::optional<Element> Parser::acceptPrimary() {
  std::uint32_t Begin = In.skipLayout();
  if (In.accept("'") || In.accept("@"))
    return parseTerminal(Begin);

  Element E{Element::Action};
  if (std::optional<lisp::Object> Action = Lisp.acceptAction()) {
    E.Form = *Action;
  } else if (In.accept("=")) {
    E.Kind = Element::Test;
    E.Form = Lisp.parseExpression();
  } else if (bool IsOptional = In.accept("<"); IsOptional || In.accept("(")) {
    E.Kind = IsOptional ? Element::Optional : Element::Group;
    E.Alternatives = parseAlternatives();
    In.expect(IsOptional ? ">" : ")");
  } else {
    E.Kind = Element::Call;
    E.Text = Lisp.acceptRawName();
  }
  E.Range = In.from(Begin);
  // A name before a ':' starts the next rule, and a last FIN ends the block. We
  // stop before those, so that the error asks for the missing ';'.
  if (E.Kind == Element::Call &&
      (E.Text.empty() || In.peek() == ':' || (E.Text == "FIN" && In.atEnd()))) {
    In.seek(Begin);
    return std::nullopt;
  }
  return E;
}

/// terminal := string | word | punctuation
Element Parser::parseTerminal(std::uint32_t Begin) {
  static constexpr std::string_view Pairs[] = {
      ":=", "<=", ">=", "<>", "==", "!=", "**",
      "->", "=>", "<<", ">>", "&&", "||", ".."};
  Element E{Element::Terminal};
  std::string_view Rest = In.rest();
  char First = In.peekRaw(), Second = In.peekRaw(1);
  bool IsEscape = First == '!' && Second && !isSpace(Second) && Second != ';' &&
                  Second != '=' && Second != '-';
  if (First == '"') {
    E.Text = Lisp.parseString();
  } else if (isLetter(First) || IsEscape) {
    E.Text = Lisp.acceptRawName();
    E.IsName = true;
  } else if (isDigit(First)) {
    E.Text = In.takeRawWhile([](char C) { return isAlnum(C); });
  } else if (std::ranges::count(Pairs, Rest.substr(0, 2))) {
    E.Text = Rest.substr(0, 2);
    In.acceptRaw(E.Text);
  } else if (!Rest.empty() && !isSpace(First)) {
    appendUtf8(E.Text, In.takeRaw());
  }
  E.Range = In.from(Begin);
  if (E.Text.empty())
    throw LoadError(E.Range, "a word, a punctuation mark or a string that is "
                             "not empty must follow at once");
  if (isSpace(E.Text[0]))
    throw LoadError(E.Range, "a terminal cannot start with white space, as "
                             "that is skipped");
  return E;
}

/// file := (heading definitions)+
std::vector<Block> littlemeta::parseFile(const Source &File,
                                         lisp::Program &Program) {
  Parser P(File, Program);
  std::vector<Block> Blocks;
  do {
    P.parseHeading(Blocks.emplace_back());
    if (!Blocks[0].StartsTranslator)
      throw LoadError(Blocks[0].RootRange,
                      "a block with NIL changes a translator, and none comes "
                      "before it; write T");
    P.parseDefinitions(Blocks.back(), /*NeedsFin=*/true);
  } while (!P.In.atEnd());
  return Blocks;
}

Block littlemeta::parseChange(const Source &File, lisp::Program &Program) {
  Parser P(File, Program);
  Block B;
  if (P.In.peek() == '(')
    P.parseHeading(B);
  if (B.StartsTranslator)
    throw LoadError(B.RootRange,
                    "a change cannot start a new translator; write NIL");
  P.parseDefinitions(B, /*NeedsFin=*/false);
  if (!P.In.atEnd())
    P.In.failExpecting("the end of the text");
  return B;
}

void littlemeta::parseAlternatives(const Source &File, lisp::Program &Program,
                                   Rule &Extended) {
  Parser P(File, Program);
  P.parseRuleBody(Extended);
  P.In.accept(";");
  if (!P.In.atEnd())
    P.In.failExpecting("the end of the alternative");
}
