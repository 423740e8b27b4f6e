//===- Parser.cpp - From a listing to its instructions --------------------===//

#include "Frontend/Machine/Parser.h"
#include "Frontend/Common/Scanner.h"
#include "Frontend/MetaS/Lexical.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Text.h"

#include <map>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::machine;
using ir::Operand;
using metas::Item;

namespace {

using Labels = std::map<std::string_view, Label>;

constexpr std::pair<std::string_view, Instruction::KindType> Mnemonics[] = {
    {"CALL", Instruction::Call},       {"B", Instruction::Branch},
    {"BT", Instruction::BranchIfTrue}, {"BF", Instruction::BranchIfFalse},
    {"TEST", Instruction::Test},       {"EXEC", Instruction::Action},
    {"SET", Instruction::Set},         {"DIAG", Instruction::Diag},
    {"RETURN", Instruction::Return},   {"HALT", Instruction::Halt}};

/// The arguments that are one fixed word.
constexpr std::pair<std::string_view, Item::KindType> Marks[] = {
    {"TAB", Item::Tab},    {"EOR", Item::LineEnd}, {"+", Item::Add},
    {"-", Item::Subtract}, {"*", Item::Multiply},  {"/", Item::Divide},
    {"U-", Item::Negate}};

bool hasTarget(const Instruction &I) {
  return I.Kind <= Instruction::BranchIfFalse;
}

/// Reads one file. Until it is linked, the Range of each Target is the name
/// as the instruction has it.
class Parser {
public:
  Parser(const Source &File, metas::Builtins &Functions, ir::Builder &B)
      : In(File, /*Comment=*/0), File(File), Functions(Functions), B(B) {}
  Labels parseFile(std::vector<Instruction> &Out);

private:
  bool startsLabel();
  bool atLineEnd();
  void expectLineEnd();
  void expectOnLine(bool Found, std::string_view What);
  SourceRange takeWord(std::string_view What);
  Instruction parseInstruction();
  void parseTest(Instruction &I);
  void parseExec(Instruction &I);
  std::optional<Item> parseArgument();
  Operand parseStack();

  Scanner In;
  const Source &File;
  metas::Builtins &Functions;
  ir::Builder &B;
};

} // namespace

/// Moves to the next line that is not blank, and says if it is a label.
bool Parser::startsLabel() {
  return !In.atEnd() && (!In.offset() || isLineEnd(File.Text[In.offset() - 1]));
}

/// Skips blanks within the line.
bool Parser::atLineEnd() {
  In.takeRawWhile([](char C) { return isSpace(C) && !isLineEnd(C); });
  return In.rest().empty() || isLineEnd(In.peekRaw());
}

/// Unlike Scanner::failExpecting, this does not look on into the next line.
void Parser::expectOnLine(bool Found, std::string_view What) {
  if (!Found)
    throw LoadError(In.from(In.offset()), "expected " + std::string(What) +
                                              ", found " +
                                              describeFound(In.rest()));
}

void Parser::expectLineEnd() { expectOnLine(atLineEnd(), "end of line"); }

SourceRange Parser::takeWord(std::string_view What) {
  expectOnLine(!atLineEnd(), What);
  std::uint32_t Begin = In.offset();
  In.takeRawWhile([](char C) { return !isSpace(C) && C != '\'' && C != '"'; });
  expectOnLine(In.offset() != Begin, What);
  return In.from(Begin);
}

/// stack := digit ('(' number ')')?
Operand Parser::parseStack() {
  expectOnLine(!atLineEnd() && isDigit(In.peekRaw()), "a stack from 0 to 9");
  auto Stack = static_cast<std::uint32_t>(*In.acceptNumber(9));
  if (atLineEnd() || !In.acceptRaw("("))
    return Operand::stack(Stack);
  expectOnLine(!atLineEnd() && isDigit(In.peekRaw()), "a depth in the stack");
  std::uint64_t Depth = *In.acceptNumber(INT64_MAX);
  expectOnLine(!atLineEnd() && In.acceptRaw(")"), "')'");
  return Operand::peek(Stack, Depth);
}

/// argument := 'ST' stack | 'GV' letter | literal | number | letter | mark
///
/// Gives nothing for END LIST.
std::optional<Item> Parser::parseArgument() {
  constexpr std::string_view What = "an argument or END LIST";
  if (startsLabel() || In.atEnd())
    In.failExpecting(What);
  std::uint32_t Begin = In.offset();
  auto Value = [&](Operand Place) {
    return Item{Item::Value, std::move(Place), In.from(Begin)};
  };
  if (auto Quoted = metas::readLiteral(In, B.M.Bytes))
    return Value(Operand::constant(std::move(Quoted->Text)));

  SourceRange Where = takeWord(What);
  std::string Word = toUpper(Where.text());
  if (Word == "ST")
    return Value(parseStack());
  if (Word == "GV") {
    SourceRange Name = takeWord("a variable");
    if (Name.text().size() != 1 || !isLetter(Name.text()[0]))
      throw LoadError(Name, "a variable is one letter, from A to Z");
    return Value(Functions.variable(Name.text()[0]));
  }
  if (Word == "END" && toUpper(takeWord("LIST").text()) == "LIST")
    return std::nullopt;
  for (auto [Spelling, Kind] : Marks)
    if (Word == Spelling)
      return Item{Kind, {}, Where};
  // With more on its line, a B is a branch and not a letter.
  if (std::ranges::all_of(Word, isDigit) ||
      (Word.size() == 1 && isLetter(Word[0]) && atLineEnd()))
    return Value(Operand::constant(std::string(Where.text())));
  In.seek(Begin);
  In.failExpecting(What);
}

/// test := 'TEST' literal
void Parser::parseTest(Instruction &I) {
  std::optional<metas::Literal> Quoted;
  if (!atLineEnd())
    Quoted = metas::readLiteral(In, B.M.Bytes);
  expectOnLine(Quoted.has_value(), "a string in quotes");
  B.at(In.from(I.Range.Begin));
  I.Body = Functions.literal(Quoted->Text, Quoted->IgnoreCase);
}

/// exec := 'EXEC' name (argument* 'END' 'LIST')?
void Parser::parseExec(Instruction &I) {
  SourceRange Name = takeWord("the name of a function");
  const metas::Signature *Called = metas::findBuiltin(Name.text());
  if (!Called) {
    std::vector<std::string> Known;
    for (const metas::Signature &S : metas::allBuiltins())
      Known.emplace_back(S.Name);
    throw LoadError(Name, "no function is named " + quote(Name.text()) +
                              didYouMean(toUpper(Name.text()), Known));
  }

  std::vector<Item> Items;
  while (Called->Form != metas::Signature::Bare) {
    expectLineEnd();
    std::optional<Item> Next = parseArgument();
    if (!Next)
      break;
    if (Next->Kind >= Item::Add && Called->Form != metas::Signature::Arithmetic)
      throw LoadError(Next->Range, "only CGEN takes operators");
    Items.push_back(std::move(*Next));
  }
  I.Kind = Called->IsTest ? Instruction::Test : Instruction::Action;
  I.Body = Functions.lower(*Called, Name, Items);
}

/// instruction := ('CALL' | 'B' | 'BT' | 'BF') label | test | exec
///              | 'SET' | 'DIAG' | 'RETURN' | 'HALT'
Instruction Parser::parseInstruction() {
  SourceRange Where = takeWord("an instruction");
  std::string Word = toUpper(Where.text());
  std::vector<std::string> Known;
  for (auto [Mnemonic, Kind] : Mnemonics) {
    if (Word != Mnemonic) {
      Known.emplace_back(Mnemonic);
      continue;
    }
    Instruction I{Kind, Where};
    if (hasTarget(I))
      I.Target.Range = takeWord("a label");
    else if (Kind == Instruction::Test)
      parseTest(I);
    else if (Kind == Instruction::Action)
      parseExec(I);
    expectLineEnd();
    return I;
  }
  throw LoadError(Where, "no instruction is named " + quote(Where.text()) +
                             didYouMean(Word, Known));
}

/// file := (label | instruction)*
Labels Parser::parseFile(std::vector<Instruction> &Out) {
  if (In.atEnd())
    In.failExpecting("an instruction");
  Labels Defined;
  std::uint32_t Last = 0;
  for (; !In.atEnd(); Last = In.offset()) {
    if (!startsLabel()) {
      Out.push_back(parseInstruction());
      continue;
    }
    Label New{takeWord("a label"), static_cast<Address>(Out.size())};
    if (!atLineEnd())
      throw LoadError(In.here(), "a label stands alone on its line, and an "
                                 "instruction is indented");
    if (auto [Old, IsNew] = Defined.try_emplace(New.Range.text(), New); !IsNew)
      throw LoadError({New.Range.diagnose("the label " + quote(Old->first) +
                                          " is already defined"),
                       Old->second.Range.diagnose(
                           "its first definition is here", Severity::Note)});
  }
  Out.push_back({Instruction::End, {&File, Last, Last}});
  return Defined;
}

static Label find(const Labels &All, std::string_view Name, SourceRange Use) {
  if (auto Found = All.find(Name); Found != All.end())
    return Found->second;
  std::vector<std::string> Known;
  for (const auto &Entry : All)
    Known.emplace_back(Entry.first);
  throw LoadError(Use,
                  "no label is named " + quote(Name) + didYouMean(Name, Known));
}

Code machine::parse(const Request &R, metas::Builtins &Functions,
                    ir::Builder &B) {
  Code Out;
  std::map<const Source *, Labels> Own;
  Labels Newest;
  auto Add = [&](const Source &File) {
    Own[&File] = Parser(File, Functions, B).parseFile(Out.Instructions);
    for (const auto &[Name, Defined] : Own[&File])
      Newest[Name] = Defined;
  };
  Add(R.Main);
  for (const Amendment &A : R.Amendments) {
    if (!A.Rule.empty())
      throw LoadError({}, "a routine of a listing has no alternatives; replace "
                          "it as a whole");
    auto First = static_cast<Address>(Out.Instructions.size());
    Add(*A.Text);
    if (std::ranges::none_of(Own[A.Text.get()], [&](const auto &Entry) {
          return Entry.second.At == First;
        }))
      throw LoadError(Out.Instructions[First].Range,
                      "a routine starts with its label");
  }

  // A call goes to the newest label of its name, so that an amendment can
  // replace a routine. A branch prefers a label in its own file, since
  // generated names such as L_1 occur in every compiled listing.
  for (Instruction &I : Out.Instructions)
    if (hasTarget(I)) {
      SourceRange Use = I.Target.Range;
      const Labels &Near = Own[Use.File];
      bool Stays = I.Kind != Instruction::Call && Near.contains(Use.text());
      I.Target = find(Stays ? Near : Newest, Use.text(), Use);
    }

  if (!R.Asked.Start.empty()) {
    Out.Start = static_cast<Address>(Out.Instructions.size());
    Out.Instructions.insert(
        Out.Instructions.end(),
        {{.Kind = Instruction::Call, .Target = find(Newest, R.Asked.Start, {})},
         {Instruction::Diag},
         {Instruction::Halt}});
  }
  return Out;
}
