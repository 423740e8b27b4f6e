//===- Builtins.cpp - The tests and actions of META S ---------------------===//

#include "Frontend/MetaS/Builtins.h"
#include "Frontend/Common/Characters.h"
#include "Frontend/MetaS/Lexical.h"
#include "Frontend/MetaS/Operations.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/Store.h"
#include "Runtime/SymbolTable.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::frontend::metas;
using namespace metajit::ir;

constexpr unsigned Any = UINT32_MAX;
constexpr bool Test = true, Action = false;

constexpr Signature Signatures[] = {
    {"ID", Signature::Bare, Test},
    {"NUMBER", Signature::Bare, Test},
    {"STRING", Signature::Bare, Test},
    {"LETTER", Signature::Bare, Test},
    {"DIGIT", Signature::Bare, Test},
    {"TNAME0", Signature::Bare, Test},
    {"TNAME", Signature::Bare, Test},
    {"ANAME0", Signature::Bare, Test},
    {"ANAME", Signature::Bare, Test},
    {"TRUE", Signature::Bare, Test},
    {"CONS", Signature::List, Test, 1, Any},
    {"TEMP", Signature::List, Test, 1, 1},
    {"EQ", Signature::List, Test, 1, Any},
    {"NE", Signature::List, Test, 1, Any},
    {"LT", Signature::List, Test, 2, 2},
    {"LE", Signature::List, Test, 2, 2},
    {"MATCH", Signature::List, Test, 1, 1},
    {"ASK", Signature::Host, Test, 1, Any},
    {"STPRNT", Signature::Bare, Action},
    {"TCLR", Signature::Bare, Action},
    {"ENTER", Signature::Bare, Action},
    {"LEAVE", Signature::Bare, Action},
    {"LGEN", Signature::List, Action, 1, 1},
    {"TGEN", Signature::List, Action, 1, 1},
    {"PUSH", Signature::List, Action, 2, Any},
    {"POP", Signature::List, Action, 2, Any},
    {"AGET", Signature::List, Action, 3, 3},
    {"ASET", Signature::List, Action, 3, 3},
    {"INSERT", Signature::List, Action, 2, Any},
    {"LINE", Signature::List, Action, 1, 1},
    {"COLUMN", Signature::List, Action, 1, 1},
    {"UNQUOTE", Signature::List, Action, 2, 2},
    {"UPPER", Signature::List, Action, 2, 2},
    {"ESCAPE", Signature::List, Action, 2, 2},
    {"CGEN", Signature::Arithmetic, Action, 2, Any},
    {"OUT", Signature::Layout, Action, 0, Any},
    {"PUT", Signature::Layout, Action, 0, Any},
    {"ERROR", Signature::Layout, Action, 0, Any},
    {"DO", Signature::Host, Action, 1, Any}};

std::span<const Signature> frontend::metas::allBuiltins() { return Signatures; }

const Signature *frontend::metas::findBuiltin(std::string_view Name) {
  std::string Upper = toUpper(Name);
  // The scan of the paper has a letter O for the zero.
  if (Upper == "TNAMEO" || Upper == "ANAMEO")
    Upper.back() = '0';
  const Signature *At = std::ranges::find(Signatures, Upper, &Signature::Name);
  return At == std::end(Signatures) ? nullptr : At;
}

Builtins::Builtins(Builder &B, const Options &Asked)
    : Skip(B.skip(defaultSpace(B))), B(B), Asked(Asked),
      FirstVariable(B.M.SlotNames.size()) {
  for (char Letter = 'A'; Letter <= 'Z'; ++Letter)
    B.M.addSlot({Letter});
  Labels = B.M.addSlot();
  Temporaries = B.M.addSlot();
}

Operand Builtins::variable(char Letter) const {
  return Operand::slot(FirstVariable + (toUpper(Letter) - 'A'));
}

ExprRef Builtins::literal(std::string_view Text, bool IgnoreCase) {
  if (Text.empty())
    return B.empty();
  ExprRef Match = foldedLiteral(B, Text, IgnoreCase);
  if (Word.contains(lastCharacter(Text, B.M.Bytes)))
    Match = B.label(
        quote(Text),
        B.quiet(B.sequence({Match, B.notFollowedBy(B.character(Word))})));
  return B.sequence({Match, Skip});
}

ExprRef Builtins::token(std::string Name, ExprRef Pattern,
                        std::string_view LeafName) {
  ExprRef Match =
      B.capture(Pattern, {Operand::stack(0), Operand::stack(EnteredStack)});
  if (!LeafName.empty())
    Match = B.leaf(LeafName, Match);
  return B.sequence({B.label(std::move(Name), Match), Skip});
}

ExprRef Builtins::lowerToken(std::string_view Name, ExprRef Pattern) {
  if (Name == "ID" || Name == "NUMBER" || Name == "STRING")
    return token(std::string(Name), Pattern, Name);
  ExprRef Match = B.capture(Pattern, {Operand::stack(0)});
  if (Name != "LETTER" && Name != "DIGIT")
    Match = B.quiet(B.sequence({B.literal("."), Match}));
  return B.sequence({B.label(std::string(Name), B.leaf(Name, Match)), Skip});
}

static Operand sourceOf(const Item &I) {
  if (I.Kind != Item::Value)
    throw LoadError(I.Range, "this function takes only values");
  return I.Place;
}

static std::vector<Operand> sourcesOf(std::span<const Item> List) {
  std::vector<Operand> Sources;
  for (const Item &I : List)
    Sources.push_back(sourceOf(I));
  return Sources;
}

static Operand targetOf(const Item &I) {
  if (I.IsLabel)
    throw LoadError(I.Range, "the result goes here, but " +
                                 quote(I.Range.text()) +
                                 " is a label, which only its match can set");
  if (I.Kind == Item::Value && I.Place.Kind == Operand::Peek)
    throw LoadError(I.Range, "the inside of a stack can be read, but not "
                             "changed; name the stack alone to push on it");
  if (I.Kind != Item::Value || I.Place.Kind == Operand::Constant)
    throw LoadError(I.Range, "the result goes here, so this must be a variable "
                             "or a stack");
  return I.Place;
}

/// The values among \p List, and for each item what kind it is.
static std::pair<std::vector<Operand>, std::vector<Item::KindType>>
takeApart(std::span<const Item> List) {
  std::pair<std::vector<Operand>, std::vector<Item::KindType>> Parts;
  for (const Item &I : List) {
    if (I.Kind == Item::Value)
      Parts.first.push_back(I.Place);
    Parts.second.push_back(I.Kind);
  }
  return Parts;
}

static void checkArithmetic(std::span<const Item> List) {
  std::size_t Height = 0;
  for (const Item &I : List) {
    std::size_t Needs = I.Kind == Item::Value    ? 0
                        : I.Kind == Item::Negate ? 1
                                                 : 2;
    if (I.Kind == Item::Tab || I.Kind == Item::LineEnd)
      throw LoadError(I.Range, "this cannot stand in arithmetic");
    if (Height < Needs)
      throw LoadError(I.Range, "this operator lacks an operand");
    Height += 1 - Needs;
  }
  if (Height != 1)
    throw LoadError(List.back().Range, "an operator is missing here");
}

ExprRef Builtins::lowerOutput(Items List, bool EndsLine) {
  ExprList Writes;
  for (const Item &I : List)
    Writes.push_back(I.Kind == Item::Tab ? B.action(ops::tab())
                     : I.Kind == Item::LineEnd
                         ? B.write("\n")
                         : B.move(sourceOf(I), Operand::output()));
  if (EndsLine)
    Writes.push_back(B.write("\n"));
  return B.sequence(Writes);
}

ExprRef Builtins::lowerPush(Items List) {
  Operand Target = targetOf(List.back());
  std::vector<Operand> Sources = sourcesOf(List.first(List.size() - 1));
  ExprList Moves;
  // All sources must be read before the first is pushed, or `.PUSH(A, *, *)`
  // would pop the A again. Where a later source may be the target, they go
  // through scratch slots.
  if (std::any_of(Sources.begin() + 1, Sources.end(), [&](const Operand &O) {
        return O.Kind != Operand::Constant && O.Index == Target.Index;
      }))
    for (std::size_t I = 0; I < Sources.size(); ++I) {
      if (I == Scratch.size())
        Scratch.push_back(B.M.addSlot());
      Moves.push_back(B.move(Sources[I], Operand::slot(Scratch[I])));
      Sources[I] = Operand::slot(Scratch[I]);
    }
  for (const Operand &Source : Sources)
    Moves.push_back(B.move(Source, Target));
  return B.sequence(Moves);
}

ExprRef Builtins::lowerAttribute(Items List, bool Sets) {
  if (Operand Which = sourceOf(List[1]); Which.Kind == Operand::Constant)
    if (auto N = Value::text(Which.Text).toInteger();
        !N || *N < 1 || *N > SymbolTable::NumAttributes)
      throw LoadError(List[1].Range, "a symbol has the attributes 1, 2 and 3");
  if (Sets)
    return B.action(setAttribute(), sourcesOf(List),
                    {Operand::stack(EnteredStack)});
  return B.action(getAttribute(), sourcesOf(List.first(2)),
                  {targetOf(List[2])});
}

ExprRef Builtins::lowerHost(Items List, bool IsTest) {
  const std::string &Name = List[0].Place.Text;
  B.M.HostUses.push_back({IsTest, Name, List[0].Range});
  return B.action(IsTest ? askHost(Asked, Name) : tellHost(Asked, Name),
                  sourcesOf(List.subspan(1)));
}

ExprRef Builtins::generate(ValueKind Kind, std::uint32_t Counter,
                           const Item &Target) {
  return B.action(nextName(Kind), {Operand::slot(Counter)},
                  {Operand::slot(Counter), targetOf(Target)});
}

static void checkCount(const Signature &F, SourceRange Where,
                       std::size_t Count) {
  // Those of .OUT and .PUT are written one by one; others are all held at once.
  constexpr std::size_t MaxHeld = 1000;
  if (Count > MaxHeld && F.Name != "OUT" && F.Name != "PUT")
    throw LoadError(Where, "this function is given more than " +
                               std::to_string(MaxHeld) +
                               " items, which is the limit");
  if (Count >= F.MinItems && Count <= F.MaxItems)
    return;
  throw LoadError(Where, "." + std::string(F.Name) + " takes " +
                             (F.MaxItems == Any ? "at least " : "") +
                             (F.MinItems ? std::to_string(F.MinItems) : "no") +
                             (F.MinItems == 1 ? " item" : " items") +
                             ", but is given " + std::to_string(Count));
}

ExprRef Builtins::lower(const Signature &Function, SourceRange Where,
                        Items List) {
  checkCount(Function, Where, List.size());
  B.at(Where);
  std::string_view Name = Function.Name;
  auto Apply = [&](OperationRef Op) { return B.action(Op, sourcesOf(List)); };
  auto Compute = [&](OperationRef Op) {
    return B.action(Op, sourcesOf(List.subspan(1)), {targetOf(List[0])});
  };
  const Operand Entered = Operand::stack(EnteredStack);

  if (auto Known = Tokens.find(Name); Known != Tokens.end())
    return Known->second;
  if (ExprRef Pattern = tokenPattern(B, Name))
    return Tokens[Name] = lowerToken(Name, Pattern);
  if (Function.Form == Signature::Host)
    return lowerHost(List, Function.IsTest);
  if (Name == "OUT" || Name == "PUT")
    return lowerOutput(List, Name == "OUT");
  if (Name == "EQ" || Name == "NE")
    return Apply(ops::equal(Name == "EQ"));
  if (Name == "LT" || Name == "LE")
    return Apply(isLess(/*OrEqual=*/Name == "LE"));
  if (Name == "CONS" || Name == "TEMP")
    return Apply(Name == "CONS" ? areNumbers() : isTemporary());
  if (Name == "MATCH")
    return B.sequence(
        {B.label("the matching text", Apply(matchValue(Word))), Skip});
  if (Name == "STPRNT")
    return Apply(printSymbols());
  if (Name == "ENTER" || Name == "LEAVE")
    return Apply(Name == "ENTER" ? enterBlock() : leaveBlock());
  if (Name == "AGET" || Name == "ASET")
    return lowerAttribute(List, Name == "ASET");
  if (Name == "LGEN")
    return generate(ValueKind::Label, Labels, List[0]);
  if (Name == "TGEN")
    return generate(ValueKind::Temporary, Temporaries, List[0]);
  if (Name == "TCLR")
    return B.move(Operand::constant("0"), Operand::slot(Temporaries));
  if (Name == "LINE" || Name == "COLUMN")
    return Compute(locate(/*Column=*/Name == "COLUMN"));
  if (Name == "UNQUOTE" || Name == "UPPER" || Name == "ESCAPE")
    return Compute(Name == "UNQUOTE" ? unquote()
                   : Name == "UPPER" ? upperCase()
                                     : escapeForJson());
  if (Name == "PUSH")
    return lowerPush(List);
  if (Name == "POP") {
    ExprList Moves;
    for (const Item &Target : List.subspan(1))
      Moves.push_back(B.move(sourceOf(List[0]), targetOf(Target)));
    return B.sequence(Moves);
  }
  if (Name == "INSERT")
    return B.action(concatenate(), sourcesOf(List.subspan(1)),
                    {targetOf(List[0]), Entered});
  if (Name == "CGEN") {
    checkArithmetic(List.subspan(1));
    auto [Sources, Steps] = takeApart(List.subspan(1));
    return B.action(calculate(Steps), Sources, {targetOf(List[0]), Entered});
  }
  if (Name == "ERROR") {
    auto [Sources, Layout] = takeApart(List);
    return B.action(reject(Layout), Sources);
  }
  return B.empty(); // .TRUE
}
