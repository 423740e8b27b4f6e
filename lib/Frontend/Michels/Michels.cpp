//===- Michels.cpp - Michels' prefix grammars -----------------------------===//
//
// The notation is from D. L. Michels, "A Concise Extensible Metalanguage for
// Translator Implementation" (1978). Every operator stands before its operands,
// and every name and literal is one character. So `A|&"a>b"c` is what `.ms`
// writes as `A = 'a' .PUT('b') / 'c'`. The operators map one to one onto terms,
// and the common Lowering does the rest.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Michels/Michels.h"
#include "Frontend/Common/Lowering.h"
#include "Frontend/Common/Scanner.h"
#include "Frontend/Michels/Reach.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::ir;

namespace {

enum class Operator { Or, And, Scan, Emit, Call, Recur };

struct Spelling {
  Operator Is;
  std::string_view Ascii, Glyph;
};

constexpr Spelling Spellings[] = {
    {Operator::Or, "|", "∨"},    {Operator::And, "&", "∧"},
    {Operator::Scan, "\"", "«"}, {Operator::Emit, ">", "»"},
    {Operator::Call, ":", "⊦"},  {Operator::Recur, ".", "●"}};

/// Makes terms. An emit is the only Term::Special.
class Parser {
public:
  Parser(const Source &File, Definitions &Rules)
      : In(File, /*Comment=*/0), Rules(Rules) {
    if (!Rules.all().empty())
      Whole = Rules.all().front().Name;
  }
  void parseFile();
  void parseAlternativeOf(const std::string &Name);

private:
  std::optional<Operator> acceptOperator();
  std::optional<Operator> peekOperator();
  std::string takeCharacter(std::string_view What);
  void parseRule();
  const Term &parseOnlyExpression();
  const Term &parseExpression();
  TermList parseOperands(Operator Of);

  Scanner In;
  Definitions &Rules;
  /// The first rule, which stands for the whole grammar.
  std::string Whole = ".";
  unsigned Nesting = 0;
};

class MichelsLowering final : public Lowering {
public:
  using Lowering::Lowering;
  void run(const Options &Asked);

private:
  ExprRef lower(const Term &T, Scope S) override;
  ExprRef lowerDefinition(const Definition &D, Scope S) override;

  std::unordered_set<const Term *> Reachable;
};

} // namespace

std::optional<Operator> Parser::acceptOperator() {
  for (const Spelling &S : Spellings)
    if (In.accept(S.Ascii) || In.accept(S.Glyph))
      return S.Is;
  return std::nullopt;
}

std::optional<Operator> Parser::peekOperator() {
  std::uint32_t Begin = In.skipLayout();
  std::optional<Operator> Next = acceptOperator();
  In.seek(Begin);
  return Next;
}

/// Takes the next character as it stands, even if it is white space.
std::string Parser::takeCharacter(std::string_view What) {
  std::uint32_t Begin = In.offset();
  In.takeRaw(What);
  return std::string(In.from(Begin).text());
}

/// Both binary operators are associative, so a chain of one of them is a list
/// however it leans, and its length does not count as nesting.
TermList Parser::parseOperands(Operator Of) {
  TermList Operands;
  for (std::size_t Wanted = 2; Operands.size() < Wanted;) {
    if (peekOperator() == Of) {
      acceptOperator();
      ++Wanted;
    } else {
      Operands.push_back(&parseExpression());
    }
  }
  return Operands;
}

/// expression := ('|' | '&') expression expression
///             | ('"' | '>' | ':') any | '.'
const Term &Parser::parseExpression() {
  NestingGuard Guard(Nesting, In.here());
  std::uint32_t Begin = In.offset();
  std::optional<Operator> Op = acceptOperator();
  if (!Op)
    In.failExpecting("an operator");
  if (Op == Operator::Or || Op == Operator::And) {
    TermList Operands = parseOperands(*Op);
    return Rules.make(Op == Operator::Or ? Term::Choice : Term::Sequence,
                      In.from(Begin), std::move(Operands));
  }

  Term::KindType Kind = Op == Operator::Scan   ? Term::Literal
                        : Op == Operator::Emit ? Term::Special
                                               : Term::Name;
  std::string Text = Op == Operator::Recur ? Whole
                     : Op == Operator::Call
                         ? takeCharacter("the name of a rule")
                         : takeCharacter("a character");
  Term &Leaf = Rules.make(Kind, In.from(Begin));
  Leaf.Text = Rules.keep(Text);
  return Leaf;
}

const Term &Parser::parseOnlyExpression() {
  const Term &Body = parseExpression();
  if (!In.atEnd())
    In.failExpecting("the end after a complete expression");
  return Body;
}

/// rule := any expression
void Parser::parseRule() {
  bool IsOperator = peekOperator().has_value();
  std::uint32_t Begin = In.offset();
  Definition D{takeCharacter("the name of a rule"), In.from(Begin)};
  if (Rules.all().empty())
    Whole = D.Name;
  try {
    D.Body = &parseExpression();
  } catch (LoadError &Error) {
    // A rule may be named by an operator, but it is more likely that the rule
    // before has an operand too many.
    if (IsOperator)
      Error.Errors.push_back(
          D.Range.diagnose("the rule before is complete, so this is taken for "
                           "the name of a rule",
                           Severity::Note));
    throw;
  }
  Rules.define(std::move(D));
}

/// file := expression | rule+
void Parser::parseFile() {
  if (In.atEnd())
    In.failExpecting("a rule or an expression");
  if (SourceRange Where = In.here(); peekOperator())
    return Rules.define({Whole, Where, {}, &parseOnlyExpression()});
  while (!In.atEnd())
    parseRule();
}

void Parser::parseAlternativeOf(const std::string &Name) {
  Rules.extend(Name, {}, parseOnlyExpression());
}

ExprRef MichelsLowering::lower(const Term &T, Scope S) {
  if (T.Kind == Term::Literal)
    return B.at(T.Range).literal(T.Text);
  // Left recursion after an emit is a load error, but only if a run can come to
  // it; see Reach.cpp. To hide the harmless cases from that check, we drop each
  // emit that is unreachable. In a rule that does run, a reachable emit may
  // still stand before an unreachable call, so we put a failure before that
  // call.
  bool IsReachable = Reachable.contains(&T);
  if (T.Kind == Term::Special)
    return IsReachable ? B.at(T.Range).write(std::string(T.Text))
                       : B.at(T.Range).empty();
  ExprRef Lowered = lowerCommon(T, S);
  if (T.Kind == Term::Name && !IsReachable &&
      Reachable.contains(S.Bound->Of->Body))
    return B.at(T.Range).sequence({B.fail(), Lowered});
  return Lowered;
}

ExprRef MichelsLowering::lowerDefinition(const Definition &D, Scope S) {
  ExprRef Body = lower(*D.Body, S);
  return B.at(D.Range).node(D.Name, Body);
}

void MichelsLowering::run(const Options &Asked) {
  const Definition &Start = startRule(Asked, Rules.all().front().Name, {});
  Reachable = michels::findReachable(Start);
  ExprRef Body = call(Start, {});
  finish([](const Definition &) { return Mode(); });

  B.at({});
  ExprRef LineEnd =
      B.choice({B.literal("\n"), B.literal("\r\n"), B.literal("\r")});
  ExprRef LastLineEnd = B.skip(B.sequence({LineEnd, B.endOfInput()}));
  B.setEntry(Start.Name, B.sequence({Body, LastLineEnd}), Asked.Prefix);
}

void frontend::loadMichels(const Request &R, Module &M) {
  Definitions Rules;
  Parser(R.Main, Rules).parseFile();
  for (const Amendment &A : R.Amendments) {
    Parser P(*A.Text, Rules);
    if (A.Rule.empty())
      P.parseFile();
    else
      P.parseAlternativeOf(A.Rule);
  }
  Rules.checkNames();
  Builder B(M);
  MichelsLowering(Rules, B).run(R.Asked);
}
