//===- Parser.cpp - From the text of a META S grammar to terms ------------===//

#include "Frontend/MetaS/Parser.h"
#include "Frontend/Common/TermParser.h"
#include "Frontend/MetaS/Common.h"
#include "Frontend/MetaS/ItemParser.h"
#include "Frontend/MetaS/Lexical.h"
#include "Support/Text.h"

#include <filesystem>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::metas;

namespace {
/// What the parsers of all of a grammar's files share.
struct Loading {
  const Request &Asked;
  Syntax &Out;
  /// The files that were begun, and whether each is done.
  std::map<std::filesystem::path, bool> Files;
  unsigned Nesting = 0;
};

class Parser final : public TermParser {
public:
  Parser(const Source &File, Loading &All)
      : TermParser(File, All.Out.Rules), File(File), All(All),
        Bytes(All.Asked.Asked.Bytes) {}

  void parseFile();
  void parseExpression();
  void parseAmendment();

private:
  const Term *parseElement() override;
  bool allowsEmptySequence() const override { return false; }
  const Term &finishAlternative(const Term &T) override;
  std::string_view acceptName() override;

  std::string acceptKeyword();
  bool parseStatement();
  void parseDirective(const std::string &Keyword, SourceRange Where);
  void parseImport();
  void importFile(const std::filesystem::path &Path, SourceRange Where);
  void parseKept();
  void parseRule();
  void apply();
  const Term *parseLabelled();
  const Term *parseRepeated();
  const Term *parsePrimary();
  const Term &parseBuiltin();
  Term &special(Form Which, std::uint32_t Begin, Terms Ops = {});

  const Source &File;
  Loading &All;
  bool Bytes;
  // These wait for the end of the file, so that they replace what any of its
  // imports say.
  std::vector<Definition> Defined, Extensions;
  const Term *Skip = nullptr;
  std::optional<CharSet> Word;
  std::optional<std::vector<SourceRange>> Kept;
};
} // namespace

std::string FunctionCall::signature() const {
  std::string Spelt(Called->Name);
  for (const Item &I : Items)
    for (std::size_t Number :
         std::initializer_list<std::size_t>{I.Kind, I.Place.Kind, I.Place.Index,
                                            I.Place.Depth, I.Place.Text.size()})
      Spelt += ' ' + std::to_string(Number);
  for (const Item &I : Items)
    Spelt += ' ' + I.Place.Text;
  return Spelt;
}

std::string_view Parser::acceptName() {
  if (char First = In.peek(); !isLetter(First) && First != '_')
    return {};
  return In.takeRawWhile([](char C) { return isAlnum(C) || C == '_'; });
}

/// A name after a dot, in capitals; or nothing.
std::string Parser::acceptKeyword() {
  if (In.peek() != '.' || !isLetter(In.peekRaw(1)))
    return {};
  In.acceptRaw(".");
  return toUpper(acceptName());
}

/// file := '.SYNTAX' name ';' statement* '.END' ';'
void Parser::parseFile() {
  std::uint32_t Begin = In.skipLayout();
  if (acceptKeyword() != "SYNTAX") {
    In.seek(Begin);
    In.failExpecting("'.SYNTAX' and the name of the start rule");
  }
  Begin = In.skipLayout();
  std::string Start(acceptName());
  if (Start.empty())
    In.failExpecting("the name of the start rule");
  SourceRange StartRange = In.from(Begin);
  In.expect(";");

  while (parseStatement())
    if (In.atEnd())
      In.failExpecting("a rule or '.END;'");
  if (!In.atEnd())
    In.failExpecting("nothing after '.END;'");
  apply();
  All.Out.Start = Start;
  All.Out.StartRange = StartRange;
}

/// expression := choice
void Parser::parseExpression() {
  SourceRange Where = In.here();
  importFile(CommonName, Where);
  Skip = &Rules.make(Term::Sequence, Where);
  Definition &Start = Defined.emplace_back(Definition{"Match", Where});
  Start.Body = &parseChoice();
  if (!In.atEnd())
    In.failExpecting("the end of the expression");
  All.Out.Start = Start.Name;
  All.Out.StartRange = Where;
  apply();
}

/// amendment := statement*
void Parser::parseAmendment() {
  while (!In.atEnd())
    parseStatement();
  apply();
}

/// Adds what this file has defined to the grammar, over what its imports say.
void Parser::apply() {
  for (Definition &D : Defined)
    Rules.define(std::move(D));
  for (const Definition &D : Extensions) {
    if (Rules.get(D.Name, D.Range).Parameters.size() != D.Parameters.size())
      throw LoadError(D.Range, "the rule " + quote(D.Name) +
                                   " has another number of parameters");
    Rules.extend(D.Name, D.Range, *D.Body);
  }
  if (Skip)
    All.Out.Skip = Skip;
  if (Word)
    All.Out.Word = *Word;
  if (Kept)
    All.Out.Kept = *Kept;
}

/// statement := (directive | rule | '.END') ';'
///
/// Returns false after '.END'.
bool Parser::parseStatement() {
  std::uint32_t Begin = In.skipLayout();
  Parameters.clear();
  std::string Keyword = acceptKeyword();
  if (Keyword.empty())
    parseRule();
  else if (Keyword != "END")
    parseDirective(Keyword, In.from(Begin));
  In.expect(";");
  return Keyword != "END";
}

/// directive := '.SKIP' choice? | '.WORD' class | '.NOBACKUP' | '.IMPORT' text
///            | '.KEEP' (name (',' name)*)?
void Parser::parseDirective(const std::string &Keyword, SourceRange Where) {
  if ((Keyword == "SKIP" && Skip) || (Keyword == "WORD" && Word) ||
      (Keyword == "KEEP" && Kept))
    throw LoadError(Where, "this file already has a ." + Keyword);
  All.Out.HasDirectives = true;
  if (Keyword == "SKIP") {
    Skip =
        In.peek() == ';' ? &Rules.make(Term::Sequence, Where) : &parseChoice();
  } else if (Keyword == "WORD") {
    Word = In.peek() == ';' ? CharSet() : readClass(In, Bytes);
    if (!Word)
      In.failExpecting("a class, such as [a-z]");
  } else if (Keyword == "KEEP") {
    parseKept();
  } else if (Keyword == "NOBACKUP") {
    All.Out.IsOnePass = true;
  } else if (Keyword == "IMPORT") {
    parseImport();
  } else if (Keyword == "SYNTAX") {
    throw LoadError(Where, ".SYNTAX stands only at the start of a grammar");
  } else {
    const std::string Known[] = {".SKIP",     ".WORD",   ".KEEP",
                                 ".NOBACKUP", ".IMPORT", ".END"};
    throw LoadError(Where, "no directive is named " + quote(Where.text()) +
                               didYouMean('.' + Keyword, Known));
  }
}

/// kept := (name (',' name)*)?
void Parser::parseKept() {
  Kept.emplace();
  if (In.peek() == ';')
    return;
  do {
    std::uint32_t Begin = In.skipLayout();
    if (acceptName().empty())
      In.failExpecting("the name of a token rule");
    Kept->push_back(In.from(Begin));
  } while (In.accept(","));
}

/// import := literal
void Parser::parseImport() {
  namespace fs = std::filesystem;
  std::uint32_t Begin = In.skipLayout();
  std::optional<Literal> Name = readLiteral(In, false);
  if (!Name)
    In.failExpecting("the name of a file, in quotes");
  SourceRange Where = In.from(Begin);
  if (Name->Text == CommonName)
    return importFile(CommonName, Where);
  // An amendment has no folder of its own.
  const Source &Base =
      All.Files.contains(fs::path(File.Name).lexically_normal())
          ? File
          : All.Asked.Main;
  importFile(
      (fs::path(Base.Name).parent_path() / Name->Text).lexically_normal(),
      Where);
}

void Parser::importFile(const std::filesystem::path &Path, SourceRange Where) {
  auto [At, IsNew] = All.Files.try_emplace(Path, false);
  if (!IsNew && !At->second)
    throw LoadError(Where, "this import makes a cycle: '" + Path.string() +
                               "' is still being read");
  // A file that two others import is read once, so both can extend its rules.
  if (!IsNew)
    return;
  NestingGuard Guard(All.Nesting, Where);
  Parser(All.Asked.Import(Path.string(), Where), All).parseFile();
  At->second = true;
}

/// rule := '?'? name ('<' name (',' name)* '>')? literal? ('=' | ':' | '/=')
///         choice
void Parser::parseRule() {
  SourceRange Mark = In.here();
  bool Collapses = In.accept("?");
  std::uint32_t Begin = In.skipLayout();
  Definition D{std::string(acceptName())};
  if (D.Name.empty())
    In.failExpecting("a rule or a directive");
  D.Range = In.from(Begin);
  D.IsHidden = D.Name[0] == '_';
  if (In.skipLayout();
      In.rest().starts_with("<-") || In.rest().starts_with("::="))
    throw LoadError(In.here(), "a rule is written as 'Name = ...;' here");
  if (In.accept("<"))
    parseParameters(">");
  D.Parameters = Parameters;
  SourceRange Words = In.here();
  std::optional<Literal> Description = readLiteral(In, false);
  if (Description && (D.Description = Description->Text).empty())
    throw LoadError(Words, "the name for messages must not be empty");
  bool Extends = In.accept("/=");
  D.IsLexical = !Extends && In.accept(":");
  if (!Extends && !D.IsLexical && !In.accept("="))
    In.failExpecting("'=', ':' or '/='");
  if (Extends && (Collapses || Description))
    throw LoadError(Collapses ? Mark : Words,
                    "this belongs on the rule's definition, not on '/='");
  if (Collapses && (D.IsLexical || D.IsHidden || !Parameters.empty()))
    throw LoadError(Mark, "'?' lets a node give way to its only child, but " +
                              quote(D.Name) +
                              (D.IsLexical ? " is a token" : " makes no node"));
  D.NodeFlags = Collapses ? ir::Collapses : 0;
  D.Body = &parseChoice();
  if (In.peek() == '=' || In.peek() == ':')
    In.failExpecting("';' before the next rule");
  (Extends ? Extensions : Defined).push_back(std::move(D));
}

/// alternative := sequence ('->' name)?
const Term &Parser::finishAlternative(const Term &T) {
  SourceRange Arrow = In.here();
  if (!In.accept("->"))
    return T;
  if (Nesting > 1)
    throw LoadError(Arrow, "'->' can name only one of the rule's own "
                           "alternatives, and none in brackets");
  std::string_view Name = acceptName();
  if (Name.empty())
    In.failExpecting("the name of a node");
  Term &Whole = special(Named, T.Range.Begin, {&T});
  Whole.Text = Name;
  return Whole;
}

/// element := ('$' | '&' | '!') element | labelled
const Term *Parser::parseElement() {
  std::uint32_t Begin = In.skipLayout();
  if (char Prefix = In.peek();
      Prefix == '$' || Prefix == '&' || Prefix == '!') {
    NestingGuard Guard(Nesting, In.here());
    In.takeRaw();
    const Term *Operand = parseElement();
    if (!Operand)
      In.failExpecting("an expression");
    Term &T = Rules.make(Prefix == '$'   ? Term::Repeat
                         : Prefix == '&' ? Term::And
                                         : Term::Not,
                         {&File, Begin, Operand->Range.End}, {Operand});
    T.Max = ir::Unbounded;
    return &T;
  }
  if (In.peek() == '|')
    throw LoadError(In.here(), "a choice is written with '/'");
  return parseLabelled();
}

/// labelled := (name ':')? repeated
///
/// No space may stand before the colon, so that `A = x B : y;` is still known
/// to lack a semicolon.
const Term *Parser::parseLabelled() {
  std::uint32_t Begin = In.skipLayout();
  std::string_view Name = acceptName();
  if (Name.empty() || !In.acceptRaw(":")) {
    In.seek(Begin);
    return parseRepeated();
  }
  const Term *Operand = parseRepeated();
  if (!Operand)
    In.failExpecting("what the label stands for, such as a rule or a group");
  auto &T = Rules.make<LabelTerm>(
      Term::Special, {&File, Begin, Operand->Range.End}, {Operand});
  T.Min = Label;
  T.Text = Name;
  return &T;
}

/// repeated := primary repetition?
const Term *Parser::parseRepeated() {
  std::uint32_t Begin = In.skipLayout();
  const Term *T = parsePrimary();
  if (const Term *Repeated = T ? acceptRepetition(*T, Begin) : nullptr) {
    if (acceptRepetition(*Repeated, Begin))
      throw LoadError(In.from(Begin),
                      "put a repetition in brackets to repeat it");
    return Repeated;
  }
  return T;
}

/// primary := '(' choice ')' | literal | class | builtin
///          | name ('<' choice (',' choice)* '>')?
const Term *Parser::parsePrimary() {
  std::uint32_t Begin = In.skipLayout();
  if (In.accept("(")) {
    const Term &Inner = parseChoice();
    In.expect(")");
    return &Inner;
  }
  if (std::optional<Literal> Read = readLiteral(In, Bytes)) {
    Term &T = Rules.make(Term::Literal, In.from(Begin));
    T.Text = Rules.keep(Read->Text);
    T.IgnoreCase = Read->IgnoreCase;
    return &T;
  }
  if (std::optional<CharSet> Read = readClass(In, Bytes)) {
    Term &T = Rules.make(Term::Class, In.from(Begin));
    T.Chars = std::move(*Read);
    return &T;
  }
  if (In.peek() == '.' && isLetter(In.peekRaw(1)))
    return &parseBuiltin();
  if (In.peek() == '.')
    throw LoadError(In.here(), "any character is written '.ANY' here, so '.*' "
                               "is '.ANY*'");
  std::string_view Name = acceptName();
  return Name.empty() ? nullptr : &parseUse(Name, In.accept("<") ? ">" : "");
}

Term &Parser::special(Form Which, std::uint32_t Begin, Terms Ops) {
  Term &T = Rules.make(Term::Special, In.from(Begin), Ops);
  T.Min = Which;
  return T;
}

[[noreturn]] static void failUnknownBuiltin(SourceRange Where) {
  std::string Name = toUpper(Where.text());
  for (const char *Directive :
       {".END", ".SKIP", ".WORD", ".KEEP", ".NOBACKUP", ".IMPORT"})
    if (Name == Directive)
      throw LoadError(Where, "expected ';' before " + Name);
  std::vector<std::string> Known{".ANY", ".TEXT", ".COMMIT", ".EXPECT",
                                 ".RECOVER"};
  for (const Signature &S : allBuiltins())
    Known.push_back('.' + std::string(S.Name));
  throw LoadError(Where, "no test or action is named " + quote(Where.text()) +
                             didYouMean(Name, Known));
}

/// builtin := '.ANY' | '.COMMIT' | '.TEXT' '(' choice ')'
///          | '.EXPECT' '(' choice ',' literal ')'
///          | '.RECOVER' '(' choice ',' choice ')' | '.' name items
const Term &Parser::parseBuiltin() {
  std::uint32_t Begin = In.skipLayout();
  std::string Name = acceptKeyword();
  if (Name == "ANY") {
    Term &T = Rules.make(Term::Class, In.from(Begin));
    T.Chars = CharSet::all();
    return T;
  }
  if (Name == "COMMIT")
    return special(Commit, Begin);
  if (Name == "TEXT" || Name == "EXPECT" || Name == "RECOVER") {
    In.expect("(");
    TermList Ops{&parseChoice()};
    std::optional<Literal> Message;
    if (Name != "TEXT")
      In.expect(",");
    if (Name == "RECOVER")
      Ops.push_back(&parseChoice());
    if (Name == "EXPECT" && !(Message = readLiteral(In, false)))
      In.failExpecting("a message, in quotes");
    In.expect(")");
    Term &T = special(Message           ? Expect
                      : Ops.size() == 1 ? Text
                                        : Recover,
                      Begin, Ops);
    T.Text = Message ? Rules.keep(Message->Text) : "";
    return T;
  }

  const Signature *Called = findBuiltin(Name);
  if (!Called)
    failUnknownBuiltin(In.from(Begin));
  auto &Call = Rules.make<FunctionCall>(Term::Special, In.from(Begin));
  Call.Min = Function;
  Call.Called = Called;
  Call.Items = parseItems(In, *Called, Bytes);
  Call.Range = In.from(Begin);
  return Call;
}

/// What to add about a name that has no rule, if it is a slip that META S
/// invites.
static std::string hintFor(const Term &Name) {
  if (Name.Text == "i" && Name.Range.Begin &&
      Name.Range.File->Text[Name.Range.Begin - 1] == '\'')
    return "; only a literal in double quotes can ignore case";
  if (Name.Text == toUpper(Name.Text) && findBuiltin(Name.Text))
    return "; did you mean '." + std::string(Name.Text) + "'?";
  return {};
}

void metas::parse(const Request &R, Syntax &Out) {
  Loading All{R, Out};
  All.Files[std::filesystem::path(R.Main.Name).lexically_normal()] = false;
  if (R.IsExpression)
    Parser(R.Main, All).parseExpression();
  else
    Parser(R.Main, All).parseFile();
  // An amendment may import a file, whose .SYNTAX must not change the start.
  std::pair Start(Out.Start, Out.StartRange);
  for (const Amendment &A : R.Amendments) {
    Parser P(*A.Text, All);
    if (A.Rule.empty())
      P.parseAmendment();
    else
      P.parseAlternativeOf(A.Rule);
  }
  std::tie(Out.Start, Out.StartRange) = Start;

  TermList Others;
  // A missing start rule is reported with the other missing names. One that
  // exists is left to startRule(), which says more if it has parameters.
  if (R.Asked.Start.empty() && !Out.Rules.find(Out.Start)) {
    Term &Use = Out.Rules.make(Term::Name, Out.StartRange);
    Use.Text = Out.Rules.keep(Out.Start);
    Others.push_back(&Use);
  }
  if (Out.Skip)
    Others.push_back(Out.Skip);
  Out.Rules.checkNames(Others, hintFor);
}
