//===- MetaS.cpp - From the terms of META S to the IR ---------------------===//
//
// The notation says that text is skipped before each token. Skipping it once at
// the start and then after each token comes to the same, and leaves every
// choice looking at the first byte of a token.
//
//===----------------------------------------------------------------------===//

#include "Frontend/MetaS/MetaS.h"
#include "Frontend/Common/Lowering.h"
#include "Frontend/MetaS/Lexical.h"
#include "Frontend/MetaS/Operations.h"
#include "Frontend/MetaS/Parser.h"
#include "Runtime/CoreOperations.h"
#include "Support/Text.h"

#include <ranges>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::metas;
using namespace metajit::ir;

namespace {
class MetaSLowering final : public Lowering {
public:
  MetaSLowering(const Syntax &Grammar, Builtins &Functions, Builder &B)
      : Lowering(Grammar.Rules, B), Grammar(Grammar), Functions(Functions) {}
  void run(const Options &Asked);

private:
  enum : Mode { InSyntax, InToken };
  using Terms = std::span<const Term *const>;

  ExprRef lower(const Term &T, Scope S) override;
  ExprRef lowerDefinition(const Definition &D, Scope S) override;
  ExprRef lowerUse(const Term &T, Scope S);
  ExprRef lowerSpecial(const Term &T, Scope S);
  ExprRef lowerSequence(Terms Elements, Scope S);
  ExprRef asToken(const Definition &D, ExprRef Call);

  ExprRef lowerInOnePass(const Term &T, Scope S);
  ExprRef lowerSequenceInOnePass(Terms Elements, Scope S);
  ExprRef resume();

  const Syntax &Grammar;
  Builtins &Functions;
  /// Where a loop before a test that failed has got to, if any loop can.
  std::optional<Operand> Held;
};
} // namespace

static bool isSpecial(const Term &T, Form Which) {
  return T.Kind == Term::Special && T.Min == Which;
}

static bool isOptional(const Term &T) {
  return T.Kind == Term::Repeat && !T.Min;
}

/// What the paper calls an action: it does not count as a sequence's first
/// test.
static bool isAction(const Term &T) {
  return isOptional(T) ||
         (isSpecial(T, Function) &&
          !static_cast<const FunctionCall &>(T).Called->IsTest);
}

ExprRef MetaSLowering::resume() {
  return Held ? B.action(resumePosition(), {*Held}) : B.empty();
}

ExprRef MetaSLowering::lowerSequenceInOnePass(Terms Elements, Scope S) {
  ExprList Ops;
  bool IsDecided = false, HasLooped = false;
  for (const Term *T : Elements) {
    if (isSpecial(*T, Commit)) {
      IsDecided = true;
      continue;
    }
    ExprRef E = lower(*T, S);
    // A left-recursive call stands for what has matched, and decides nothing.
    bool IsRecursion = T == Elements[0] && T->Kind == Term::Name && S.Bound &&
                       T->Text == S.Bound->Of->Name;
    if (isAction(*T) || IsRecursion) {
      HasLooped |= isOptional(*T);
    } else if (std::exchange(IsDecided, true)) {
      E = B.require(E, ops::raiseExpected());
    } else if (HasLooped) {
      E = B.choice(
          {E, B.sequence({B.action(holdPosition(), {}, {*Held}), B.fail()})},
          KeepsEffects);
    }
    Ops.push_back(E);
  }
  return B.sequence(Ops);
}

ExprRef MetaSLowering::lowerInOnePass(const Term &T, Scope S) {
  if (T.Kind == Term::Sequence)
    return lowerSequenceInOnePass(T.Ops, S);
  if (T.Kind == Term::Repeat) {
    ExprRef Loop = lowerCommon(T, S, KeepsEffects);
    return B.sequence({Loop, resume()});
  }
  ExprList Ops = lowerAll(T.Ops, S);
  for (ExprRef &Op : std::span(Ops).subspan(1))
    Op = B.at(Op->Range).sequence({resume(), Op});
  return B.at(T.Range).choice(Ops, KeepsEffects);
}

ExprRef MetaSLowering::lowerSequence(Terms Elements, Scope S) {
  auto IsCommit = [](const Term *T) { return isSpecial(*T, Commit); };
  auto At = std::ranges::find_if(Elements, IsCommit);
  ExprList Ops = lowerAll({Elements.begin(), At}, S);
  if (At != Elements.end()) {
    TermList Committed;
    std::remove_copy_if(At, Elements.end(), std::back_inserter(Committed),
                        IsCommit);
    // Each on its own, so that a mark around the whole closes at the commit.
    for (ExprRef Op : lowerAll(Committed, S))
      Ops.push_back(Op->is(Kind::Action) && !(Op->Op && Op->Op->Is.CanFail)
                        ? Op
                        : B.at(Op->Range).require(Op, ops::raiseExpected()));
  }
  if (!Elements.empty())
    B.at({Elements[0]->Range.File, Elements[0]->Range.Begin,
          Elements.back()->Range.End});
  return B.sequence(Ops);
}

ExprRef MetaSLowering::asToken(const Definition &D, ExprRef Call) {
  return Functions.token(D.Name, Call, D.Parameters.empty() && !D.IsHidden);
}

ExprRef MetaSLowering::lowerUse(const Term &T, Scope S) {
  const Definition &D = Rules.get(T.Text, T.Range);
  if (S.In == InToken && !D.IsLexical && D.Parameters.empty())
    throw LoadError(T.Range, "only token rules can be called here, and " +
                                 quote(D.Name) +
                                 " is not one; define it with ':'");
  if (S.In == InToken || !D.IsLexical)
    return lowerCommon(T, S);
  return asToken(D, lowerCommon(T, S.with(InToken)));
}

ExprRef MetaSLowering::lowerSpecial(const Term &T, Scope S) {
  ExprList Ops = lowerAll(T.Ops, S);
  B.at(T.Range);
  if (T.Min == Commit)
    return B.empty();
  if (T.Min == Expect)
    return B.require(Ops[0], ops::raiseExplained(T.Text));

  const auto *Call =
      T.Min == Function ? static_cast<const FunctionCall *>(&T) : nullptr;
  if (S.In == InToken) {
    if (ExprRef Pattern = Call ? tokenPattern(B, Call->Called->Name) : nullptr)
      return Pattern;
    if (!Call || Call->Called->Name != "TRUE")
      throw LoadError(T.Range, "a token rule, or what is skipped, can have no "
                               "action and no test of state");
  }
  if (Call)
    return Functions.lower(*Call->Called, T.Range, Call->Items);
  if (T.Min == Text)
    return B.capture(Ops[0], {Operand::stack(0)});
  M.Recovers = true;
  return B.choice({B.catching(Ops[0]),
                   B.sequence({B.action(ops::noteError()), B.quiet(Ops[1]),
                               B.action(ops::finishRecovery(false))})});
}

ExprRef MetaSLowering::lower(const Term &T, Scope S) {
  bool IsBare = S.In == InToken;
  B.at(T.Range);
  switch (T.Kind) {
  case Term::Literal:
    return IsBare ? B.literal(T.Text, T.IgnoreCase)
                  : Functions.literal(T.Text, T.IgnoreCase);
  case Term::Class:
    return B.sequence(
        {B.character(T.Chars), IsBare ? B.empty() : Functions.Skip});
  case Term::Name:
    return lowerUse(T, S);
  case Term::Special:
    return lowerSpecial(T, S);
  case Term::Not:
    // What a lookahead would skip after its last character changes nothing.
    return lowerCommon(T, withoutBrackets(*T.Ops[0]).Kind == Term::Class
                              ? S.with(InToken)
                              : S);
  case Term::Sequence:
  case Term::Choice:
  case Term::Repeat:
    if (Grammar.IsOnePass && !IsBare)
      return lowerInOnePass(T, S);
    return T.Kind == Term::Sequence ? lowerSequence(T.Ops, S)
                                    : lowerCommon(T, S);
  default:
    return lowerCommon(T, S);
  }
}

ExprRef MetaSLowering::lowerDefinition(const Definition &D, Scope S) {
  ExprRef Body = lower(*D.Body, S);
  bool IsNode = S.In == InSyntax && !D.IsHidden && D.Parameters.empty();
  return IsNode ? B.at(D.Range).node(D.Name, Body) : Body;
}

/// Whether some sequence has a loop before its first test.
static bool loopsBeforeTests(const Definitions &Rules) {
  bool Found = false;
  for (const Definition &D : Rules.all())
    forEach(*D.Body, [&](const Term &T) {
      auto Test =
          std::ranges::find_if(T.Ops, [](auto *Op) { return !isAction(*Op); });
      bool IsRecursion = Test == T.Ops.begin() && Test != T.Ops.end() &&
                         (*Test)->Text == D.Name;
      Found |= T.Kind == Term::Sequence &&
               (IsRecursion || Test != T.Ops.end()) &&
               std::any_of(T.Ops.begin(), IsRecursion ? T.Ops.end() : Test,
                           [](auto *Op) { return isOptional(*Op); });
    });
  return Found;
}

/// `.OUT(name)` is four variables, where text was surely meant.
static std::vector<SourceRange> findBareWords(const Definitions &Rules) {
  constexpr std::uint32_t MinLetters = 3;
  std::vector<SourceRange> Words;
  for (const Definition &D : Rules.all())
    forEach(*D.Body, [&](const Term &T) {
      if (!isSpecial(T, Function))
        return;
      SourceRange Word;
      for (const Item &I : static_cast<const FunctionCall &>(T).Items) {
        if (I.Place.Kind != Operand::Slot)
          continue;
        if (I.Range.Begin != Word.End)
          Word = I.Range;
        Word.End = I.Range.End;
        if (Word.End - Word.Begin == MinLetters)
          Words.push_back(Word);
        else if (Word.End - Word.Begin > MinLetters)
          Words.back() = Word;
      }
    });
  return Words;
}

void MetaSLowering::run(const Options &Asked) {
  M.IsOnePass = Grammar.IsOnePass;
  M.KeywordCure = "; .WORD prevents that";
  M.Lint = [Words = findBareWords(Rules)] {
    Diagnostics Found;
    for (SourceRange Word : Words | std::views::take(100))
      Found.push_back(
          Word.diagnose("each letter of " + quote(Word.text()) +
                            " is a variable of its own; put text in quotes",
                        Severity::Warning));
    return Found;
  };
  if (Grammar.IsOnePass && loopsBeforeTests(Rules))
    Held = Operand::slot(M.addSlot());
  Functions.Word = Grammar.Word;
  if (Grammar.Skip) {
    Rules.checkNames(*Grammar.Skip);
    Functions.Skip = skipping(lower(*Grammar.Skip, {InToken, nullptr}));
  }

  const Definition &Start = startRule(Asked, Grammar.Start, Grammar.StartRange);
  B.at(Start.Range);
  ExprRef Body = Start.IsLexical ? asToken(Start, call(Start, InToken))
                                 : call(Start, InSyntax);
  // The root of a tree is always the start rule.
  if (Start.IsHidden)
    Body = B.node(Start.Name, Body);
  finish([](const Definition &D) { return D.IsLexical ? InToken : InSyntax; });
  B.setEntry(Start.Name, B.sequence({Functions.Skip, Body}), Asked.Prefix);
}

void frontend::loadMetaS(const Request &R, Module &M) {
  Builder B(M);
  Builtins Functions(B, R.Asked);
  Syntax Grammar;
  parse(R, Functions, Grammar);
  MetaSLowering(Grammar, Functions, B).run(R.Asked);
}
