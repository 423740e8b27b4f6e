//===- LittleMeta.cpp - From Little META's rules to the IR ----------------===//
//
// A translator makes one pass. Only the first test of an alternative may fail
// and let the next alternative be tried, and what the actions before it did is
// kept. A later test that fails is a syntax error, with a message in the form
// that the report has. So `S: 'IF ID / NUM;` becomes
//
//   S = keep("IF" keep(ID / {raise '***** (ID S)'}) / NUM)
//
// where `keep` marks a choice that undoes nothing. The alternative before a
// `//` is the exception. It catches syntax errors, and stands in an ordinary
// choice, which undoes it if it fails.
//
// Each action is a LISP form, which is compiled here and run by an operation
// (Actions.h). The local variables of a rule are LISP variables too, which the
// rule binds on entry and unbinds at its end. Tokens.h has the terminals.
//
//===----------------------------------------------------------------------===//

#include "Frontend/LittleMeta/LittleMeta.h"
#include "Frontend/Common/Scanner.h"
#include "Frontend/LittleMeta/Tokens.h"
#include "IR/Graph.h"
#include "Runtime/CoreOperations.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::littlemeta;
using ir::ExprList;
using ir::ExprRef;
using lisp::Object;

namespace {
class Lowering {
public:
  Lowering(const Translator &T, const std::shared_ptr<lisp::Program> &Program,
           ir::Module &M)
      : T(T), Program(*Program), Facts(T, *Program), Ops(Program), B(M),
        InputTokens(B, T, Ops, Facts.Raises) {}
  void run(bool Prefix);

private:
  ExprRef lowerRule(const Rule &R);
  ExprRef lowerChoice(const std::vector<Alternative> &All, bool IsOutermost);
  ExprRef lowerAlternative(const Alternative &A, bool IsOutermost);
  ExprRef lowerElement(const Element &E);
  ExprRef lowerRepetition(const Element &E);
  ExprRef lowerCall(const std::string &Name, SourceRange Where);
  ExprRef lowerForm(const Element &E, const std::string &Owner);
  ExprRef lowerSequence(const PatternSequence &S);
  ExprRef require(const Element &E, ExprRef Test);
  std::size_t numUpToFirstTest(const Alternative &A, bool IsOutermost) const;

  const Translator &T;
  lisp::Program &Program;
  LispFacts Facts;
  Actions Ops;
  ir::Builder B;
  Tokens InputTokens;
  ir::RuleId FirstRule = 0;
  const Rule *Current = nullptr;
  /// The current rule uses a local variable before one of its alternatives is
  /// chosen.
  bool NeedsLocalsFirst = false;
  lisp::CompileContext Context{[this](lisp::PlaceId Place, std::size_t Depth) {
    auto Level = static_cast<unsigned>(Depth);
    const NestingGuard Guard(Level, Program.Places[Place]);
  }};
};
} // namespace

/// The text of \p Where on one line, for listings and messages.
static std::string abridge(SourceRange Where) {
  constexpr std::size_t MaxBytes = 60;
  std::string Line;
  for (char C : Where.text()) {
    if (Line.size() >= MaxBytes && static_cast<unsigned char>(C) < 0x80)
      return printable(Line) + "...";
    if (!isSpace(C) || !Line.ends_with(' '))
      Line += isSpace(C) ? ' ' : C;
  }
  return printable(Line);
}

/// What the report's messages call \p E.
static std::string describe(const Element &E) {
  switch (E.Kind) {
  case Element::Terminal:
    return "(DELIMITER " + E.Text + ")";
  case Element::Call:
    return E.Text;
  case Element::Repetition: {
    const std::vector<Element> &Parts = E.Alternatives[0].Elements;
    return "(" + describe(Parts[0]) + " REPEATED SEPARATED BY " +
           Parts[1].Text + ")";
  }
  default:
    return "(TEST " + abridge(E.Range) + ")";
  }
}

//===--- LISP -------------------------------------------------------------===//

ExprRef Lowering::lowerForm(const Element &E, const std::string &Owner) {
  Object Function = lisp::Compiler(Program.Constants, Context, Owner,
                                   Program.addPlace(E.Range))
                        .compileForm(E.Form);
  ExprRef Action = B.at(E.Range).action(
      Ops.evaluate(abridge(E.Range), Function, E.Kind == Element::Test));
  return Facts.ConsumesInput ? B.sequence({Action, InputTokens.skip()})
                             : Action;
}

ExprRef Lowering::lowerSequence(const PatternSequence &S) {
  lisp::Heap &Memory = Program.Constants;
  Object Function =
      lisp::Compiler(Memory, Context, "the pattern sequence " + S.Name,
                     Program.addPlace(S.Range))
          .compileSequence(Memory.intern(S.Name), S.Patterns, S.Locals);
  return B.at(S.Range).action(
      Ops.evaluate("define " + S.Name, Function, false));
}

//===--- Rules ------------------------------------------------------------===//

ExprRef Lowering::require(const Element &E, ExprRef Test) {
  std::string Message = "***** (" + describe(E) + ' ' + Current->Name + ')';
  return B.at(E.Range).require(
      Test, E.Kind == Element::Test
                ? ops::raiseExplained("a test gave NIL: " + Message)
                : ops::raiseExpected(Message));
}

ExprRef Lowering::lowerCall(const std::string &Name, SourceRange Where) {
  B.at(Where);
  if (ExprRef Token = InputTokens.builtin(Name))
    return Token;
  if (auto At = T.RuleIndex.find(Name); At != T.RuleIndex.end())
    return B.call(FirstRule + At->second);

  for (const Block &Part : T.Blocks)
    if (std::ranges::count(Part.Sequences, Name, &PatternSequence::Name))
      throw LoadError(Where, quote(Name) +
                                 " is a pattern sequence, not a rule; call it "
                                 "as in .(" +
                                 Name + " #1)");
  std::vector<std::string> Known{"ID", "NUM", "STR"};
  for (const Rule &R : T.Rules)
    Known.push_back(R.Name);
  failUndefined(Where, Name, Known);
}

ExprRef Lowering::lowerRepetition(const Element &E) {
  const ir::Operand Stack = ir::Operand::stack(0);
  const std::vector<Element> &Parts = E.Alternatives[0].Elements;
  // `X-,-` becomes X (',' X)*, between actions that gather the items into a
  // list. X stands there twice, so a group gets a rule of its own, or nested
  // repetitions would double in size at each level.
  ExprRef Item = lowerElement(Parts[0]);
  if (!Parts[0].Alternatives.empty())
    Item = B.call(B.M.addRule({.Name = "item", .Body = Item}));
  ExprRef Separator = lowerElement(Parts[1]);
  ExprRef Round = B.at(E.Range).sequence({Separator, require(E, Item)});
  return B.sequence(
      {B.action(Actions::openList(), {}, {Stack}),
       B.choice({Item, B.action(Actions::abandonList())}, ir::KeepsEffects),
       B.repeat(Round, 0, ir::Unbounded, ir::KeepsEffects),
       B.action(Ops.closeList(), {}, {Stack})});
}

ExprRef Lowering::lowerElement(const Element &E) {
  switch (E.Kind) {
  case Element::Terminal:
    return InputTokens.terminal(E);
  case Element::Call:
    return lowerCall(E.Text, E.Range);
  case Element::Group:
    return lowerChoice(E.Alternatives, false);
  case Element::Optional:
    return B.optional(lowerChoice(E.Alternatives, false), ir::KeepsEffects);
  case Element::Repetition:
    return lowerRepetition(E);
  default:
    return lowerForm(E, "the rule " + Current->Name);
  }
}

/// The number of elements up to and including the first test. These may fail
/// without an error. Where an alternative starts with a call of its own rule,
/// the test after that counts as the first.
std::size_t Lowering::numUpToFirstTest(const Alternative &A,
                                       bool IsOutermost) const {
  const std::vector<Element> &All = A.Elements;
  bool IsLeftRecursive = IsOutermost && All[0].Kind == Element::Call &&
                         All[0].Text == Current->Name;
  std::size_t Count = IsLeftRecursive;
  while (Count < All.size() && All[Count++].Kind == Element::Action)
    ;
  return Count;
}

ExprRef Lowering::lowerAlternative(const Alternative &A, bool IsOutermost) {
  ExprList Steps;
  std::size_t NumLeading = numUpToFirstTest(A, IsOutermost);
  for (const Element &E : A.Elements) {
    bool IsUnchecked = Steps.size() < NumLeading || E.Kind == Element::Action ||
                       E.Kind == Element::Optional;
    Steps.push_back(IsUnchecked ? lowerElement(E)
                                : require(E, lowerElement(E)));
  }
  const Element &First = A.Elements.front();
  B.at({First.Range.File, First.Range.Begin, A.Elements.back().Range.End});
  if (IsOutermost && !NeedsLocalsFirst &&
      std::ranges::any_of(A.Elements, &Element::UsesLocals)) {
    Steps.insert(Steps.begin() + NumLeading,
                 B.action(Ops.bind(Current->Locals)));
    Steps.push_back(B.action(Ops.unbind(Current->Locals.size())));
  }
  if (!A.BacksUp)
    return B.sequence(Steps);

  // The attempt must begin before anything changes. A terminal changes nothing,
  // so it stays in front, where the choice can be guarded by it.
  Steps.insert(Steps.begin() + (First.Kind == Element::Terminal),
               B.action(Ops.beginAttempt()));
  return B.choice({B.catching(B.sequence(Steps)), B.action(Actions::backUp())});
}

ExprRef Lowering::lowerChoice(const std::vector<Alternative> &All,
                              bool IsOutermost) {
  ExprList Options;
  for (const Alternative &A : All)
    Options.push_back(lowerAlternative(A, IsOutermost));
  return B.choice(Options, ir::KeepsEffects);
}

ExprRef Lowering::lowerRule(const Rule &R) {
  Current = &R;
  if (Tokens::isBuiltin(R.Name))
    throw LoadError(R.Range,
                    quote(R.Name) + " is built in; give the rule another name");
  // If it can, a rule binds its locals only after the first test of an
  // alternative. A failure then has nothing to unbind, and the choice can still
  // be guarded by the first tokens.
  NeedsLocalsFirst =
      std::ranges::any_of(R.Alternatives, [this](const Alternative &A) {
        return std::ranges::any_of(
            std::span(A.Elements).first(numUpToFirstTest(A, true)),
            &Element::UsesLocals);
      });
  ExprRef Body = lowerChoice(R.Alternatives, true);
  B.at(R.Range);
  if (NeedsLocalsFirst) {
    ExprRef Unbind = B.action(Ops.unbind(R.Locals.size()));
    Body = B.sequence(
        {B.action(Ops.bind(R.Locals)),
         B.choice({Body, B.sequence({Unbind, B.fail()})}, ir::KeepsEffects),
         Unbind});
  }
  return B.node(R.Name, Body);
}

void Lowering::run(bool Prefix) {
  ExprList Steps;
  for (const Block &Part : T.Blocks) {
    for (const PatternSequence &S : Part.Sequences)
      Steps.push_back(lowerSequence(S));
    for (const Element &E : Part.Forms)
      Steps.push_back(lowerForm(E, "a form among the rules"));
  }

  FirstRule = B.M.Rules.size();
  for (const Rule &R : T.Rules)
    B.M.addRule({.Name = R.Name, .Range = R.Range, .IsSource = true});
  for (std::size_t I = 0; I < T.Rules.size(); ++I) {
    ExprRef Body = lowerRule(T.Rules[I]);
    B.M.Rules[FirstRule + I].Body = Body;
  }

  Steps.push_back(InputTokens.skip());
  Steps.push_back(B.require(lowerCall(T.Root, T.RootRange),
                            ops::raiseExpected("***** (" + T.Root + ")")));
  B.setEntry(T.Root, B.sequence(Steps), Prefix);

  // INVOKE can start at any rule. One that nothing calls, but that calls the
  // root, is taken for another way in, and is not reported as unused.
  ir::Graph Calls = ir::callGraph(B.M);
  std::vector<bool> IsUsed = ir::reachableFrom(Calls, B.M.Entry);
  for (ir::RuleId Id = FirstRule; Id < FirstRule + T.Rules.size(); ++Id)
    for (ir::RuleId Callee : Calls[Id])
      if (!IsUsed[Id] && B.M.Rules[Callee].Name == T.Root)
        B.M.Rules[Id].IsSource = false;
}

void frontend::loadLittleMeta(const Request &R, ir::Module &M) {
  M.KeepsFailedEffects = true;
  M.IsRepeatable = false;
  auto Program = std::make_shared<lisp::Program>();
  try {
    Translator T = readTranslator(R, *Program);
    Lowering(T, Program, M).run(R.Asked.Prefix);
  } catch (const lisp::BadForm &Bad) {
    throw LoadError(Program->Places[Bad.Place], Bad.Message);
  }
  Program->Constants.freeze();
}
