//===- MetaS.cpp - From the terms of META S to the IR ---------------------===//
//
// The notation is from W. J. Chandler, "META S: A Metalanguage for Compilers"
// (1973), with additions. Most of it maps directly onto the IR. Three things
// take more care.
//
// Skipping. The notation says that text is skipped before each token. Skipping
// it once at the start and then after each token comes to the same, and leaves
// every choice looking at the first byte of a token.
//
// Tokens. A rule that is defined with `:` is lowered in a mode in which nothing
// is skipped or pushed. It is the call from a syntax rule that pushes its text,
// makes its leaf and skips after it, so tokens can call each other freely.
//
// One pass. Under `.NOBACKUP` a sequence may fail only at its first test. Each
// later test raises an error if it fails, and choices keep the effects of a
// failed alternative. A loop counts as an action, so it can consume input
// before the first test, and that input stays consumed:
//
//   S = $'a' 'b' / 'd';      accepts "aad"
//
// A choice of the IR always goes back to where it began. So the failing 'b'
// first stores its position in the slot Held, and each later alternative starts
// by moving up to that position.
//
//===----------------------------------------------------------------------===//

#include "Frontend/MetaS/MetaS.h"
#include "Frontend/Common/Characters.h"
#include "Frontend/Common/Habits.h"
#include "Frontend/Common/Lowering.h"
#include "Frontend/MetaS/Labels.h"
#include "Frontend/MetaS/Lexical.h"
#include "Frontend/MetaS/Operations.h"
#include "Frontend/MetaS/Parser.h"
#include "Frontend/MetaS/Warnings.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"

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
  enum : Mode {
    InSyntax,
    InToken,
    /// As in a token, but the rules that `.KEEP` names make comments.
    InSkip
  };

  ExprRef lower(const Term &T, Scope S) override;
  ExprRef lowerDefinition(const Definition &D, Scope S) override;
  ExprRef lowerUse(const Term &T, Scope S);
  ExprRef lowerSpecial(const Term &T, Scope S);
  ExprRef lowerSequence(Terms Elements, Scope S);
  ExprRef lowerLabel(const LabelTerm &T, Scope S);
  ExprRef lowerNodes(const Definition &D, Scope S);
  ExprRef asToken(const Definition &D, ExprRef Call);
  /// Gives each run of \p E its own labels of the rule \p Owner.
  ExprRef withLabels(const Definition *Owner, ExprRef E);
  void lowerSkip();

  ExprRef lowerInOnePass(const Term &T, Scope S);
  ExprRef lowerSequenceInOnePass(Terms Elements, Scope S);
  ExprRef resume();
  ExprRef asLaterAlternative(const Term &T, ExprRef E);
  void findRecursion(const Term &T, const Definition &D);

  const Syntax &Grammar;
  Builtins &Functions;
  /// In one pass, the position at which a test last failed after a loop. It is
  /// unset if no sequence has a loop before its first test.
  std::optional<Operand> Held;
  /// In one pass, the left-recursive calls that start a sequence. In
  /// `E = E '+' T / T` the call of E stands for text that has already matched,
  /// so it is the '+' that counts as the first test.
  std::set<const Term *> Recursion;
  /// For each rule, and with null for `.SKIP`.
  std::map<const Definition *, std::vector<std::uint32_t>> LabelSlots;
  /// The rules that `.KEEP` names, and whether `.SKIP` calls each.
  std::map<const Definition *, bool> Kept;
};
} // namespace

/// Moves up to Held. A value that is left over from an earlier failure does no
/// harm, as one pass never goes back before it.
ExprRef MetaSLowering::resume() {
  return Held ? B.action(resumePosition(), {*Held}) : B.empty();
}

/// \p E is the IR of \p T, which is tried after another alternative has failed.
ExprRef MetaSLowering::asLaterAlternative(const Term &T, ExprRef E) {
  // A left-recursive call must stay first, so the move comes after it.
  for (const Term *First = &T; !First->Ops.empty(); First = First->Ops[0])
    if (Recursion.contains(First->Ops[0]))
      return E;
  return B.at(E->Range).sequence({resume(), E});
}

/// \p T is tried where the rule \p D starts.
void MetaSLowering::findRecursion(const Term &T, const Definition &D) {
  if (T.Kind == Term::Name)
    return;
  for (const Term *Op : T.Ops) {
    findRecursion(*Op, D);
    if (T.Kind != Term::Sequence)
      continue;
    if (const Term &Use = withoutLabel(*Op);
        Op == T.Ops[0] && Use.Kind == Term::Name && Use.Text == D.Name)
      Recursion.insert(Op);
    if (!isAction(*Op))
      return;
  }
}

ExprRef MetaSLowering::lowerSequenceInOnePass(Terms Elements, Scope S) {
  ExprList Ops;
  bool IsDecided = false, HasLooped = false;
  for (const Term *T : Elements) {
    if (is(*T, Commit)) {
      IsDecided = true;
      continue;
    }
    ExprRef E = lower(*T, S);
    if (Recursion.contains(T)) {
      E = B.sequence({E, resume()});
    } else if (isAction(*T)) {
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
  for (std::size_t I = 1; I < Ops.size(); ++I)
    Ops[I] = asLaterAlternative(*T.Ops[I], Ops[I]);
  return B.at(T.Range).choice(Ops, KeepsEffects);
}

ExprRef MetaSLowering::lowerSequence(Terms Elements, Scope S) {
  auto IsCommit = [](const Term *T) { return is(*T, Commit); };
  auto At = std::ranges::find_if(Elements, IsCommit);
  ExprList Ops = lowerAll({Elements.begin(), At}, S);
  if (At != Elements.end()) {
    TermList Committed;
    std::remove_copy_if(At, Elements.end(), std::back_inserter(Committed),
                        IsCommit);
    // Each element after `.COMMIT` is required on its own. The analyses then
    // see that nothing can fail after that point, so a choice around the
    // sequence stops saving state there.
    for (ExprRef Op : lowerAll(Committed, S))
      Ops.push_back(Op->is(Kind::Action) && !(Op->op() && Op->op()->Is.CanFail)
                        ? Op
                        : B.at(Op->Range).require(Op, ops::raiseExpected()));
  }
  if (!Elements.empty())
    B.at({Elements[0]->Range.File, Elements[0]->Range.Begin,
          Elements.back()->Range.End});
  return B.sequence(Ops);
}

ExprRef MetaSLowering::asToken(const Definition &D, ExprRef Call) {
  return Functions.token(D.Description.empty() ? D.Name : D.Description, Call,
                         D.Parameters.empty() && !D.IsHidden ? D.Name : "");
}

ExprRef MetaSLowering::lowerUse(const Term &T, Scope S) {
  const Definition &D = *T.Rule;
  if (S.In != InSyntax && !D.IsLexical && D.Parameters.empty())
    throw LoadError(T.Range, "only token rules can be called here, and " +
                                 quote(D.Name) +
                                 " is not one; define it with ':'");
  if (S.In == InSkip && Kept.contains(&D)) {
    Kept[&D] = true;
    return B.node(D.Name, lowerCommon(T, S.with(InToken)),
                  TreeEntry::Leaf | tag::Comment);
  }
  if (S.In != InSyntax || !D.IsLexical)
    return lowerCommon(T, S);
  return asToken(D, lowerCommon(T, S.with(InToken)));
}

ExprRef MetaSLowering::lowerLabel(const LabelTerm &T, Scope S) {
  ExprRef E = lower(*T.Ops[0], S);
  B.at(T.Range);
  if (T.Slot)
    E = B.capture(E, {*T.Slot});
  return S.In == InSyntax ? B.field(T.Text, E) : E;
}

ExprRef MetaSLowering::lowerSpecial(const Term &T, Scope S) {
  if (T.Min == Label)
    return lowerLabel(static_cast<const LabelTerm &>(T), S);
  ExprList Ops = lowerAll(T.Ops, S);
  B.at(T.Range);
  if (T.Min == Commit)
    return B.empty();
  if (T.Min == Named && S.In != InSyntax)
    throw LoadError(T.Range, "'->' names a node, and there are none in a token "
                             "or in what is skipped");
  if (T.Min == Named)
    return B.node(T.Text, Ops[0], 0, NeverCollapses);
  if (T.Min == Expect)
    return B.require(Ops[0], ops::raiseExplained(std::string(T.Text)));

  const auto *Call =
      T.Min == Function ? static_cast<const FunctionCall *>(&T) : nullptr;
  if (S.In != InSyntax) {
    if (ExprRef Pattern = Call ? tokenPattern(B, Call->Called->Name) : nullptr)
      return Pattern;
    if (Call && Call->Called->Name == "MATCH" && Call->Items.size() == 1 &&
        Call->Items[0].IsLabel)
      return B.action(matchValue({}), {Call->Items[0].Place});
    if (!Call || Call->Called->Name != "TRUE")
      throw LoadError(T.Range, "a token rule, or what is skipped, can have no "
                               "action and no test of state");
  }
  if (Call)
    return Functions.lower(*Call->Called, T.Range, Call->Items);
  if (T.Min == Text)
    return B.capture(Ops[0], {Operand::stack(0)});
  // What is left is `.RECOVER(e, r)`: if e has an error, record it and match r.
  M.Recovers = true;
  return B.choice({B.catching(Ops[0]),
                   B.sequence({B.action(ops::recordError()), B.quiet(Ops[1]),
                               B.action(ops::finishRecovery(false))})});
}

ExprRef MetaSLowering::lower(const Term &T, Scope S) {
  bool IsLexical = S.In != InSyntax;
  B.at(T.Range);
  switch (T.Kind) {
  case Term::Literal:
    return IsLexical ? foldedLiteral(B, T.Text, T.IgnoreCase)
                     : Functions.literal(T.Text, T.IgnoreCase);
  case Term::Class:
    return B.sequence({lowerClass(B, T.Chars, T.Range),
                       IsLexical ? B.empty() : Functions.Skip});
  case Term::Name:
    return lowerUse(T, S);
  case Term::Special:
    return lowerSpecial(T, S);
  case Term::Not:
    // In `![a-z]`, skipping text after the class could not change the answer,
    // so we leave it out.
    return lowerCommon(T, withoutBrackets(*T.Ops[0]).Kind == Term::Class
                              ? S.with(InToken)
                              : S);
  case Term::Sequence:
  case Term::Choice:
  case Term::Repeat:
    if (Grammar.IsOnePass && !IsLexical)
      return lowerInOnePass(T, S);
    return T.Kind == Term::Sequence ? lowerSequence(T.Ops, S)
                                    : lowerCommon(T, S);
  default:
    return lowerCommon(T, S);
  }
}

/// The body of \p D, where each alternative with no name of its own makes the
/// rule's node.
ExprRef MetaSLowering::lowerNodes(const Definition &D, Scope S) {
  auto IsNamed = [](const Term *T) { return is(*T, Named); };
  auto AsNode = [&](ExprRef E) {
    return B.at(D.Range).node(D.Name, E, 0, D.NodeFlags);
  };
  const Term &Body = *D.Body;
  if (IsNamed(&Body))
    return lower(Body, S);
  if (Body.Kind != Term::Choice || std::ranges::none_of(Body.Ops, IsNamed))
    return AsNode(lower(Body, S));
  ExprList Ops;
  for (const Term *T : Body.Ops) {
    ExprRef E = lower(*T, S);
    E = IsNamed(T) ? E : B.at(T->Range).node(D.Name, E, 0, D.NodeFlags);
    Ops.push_back(Ops.empty() ? E : asLaterAlternative(*T, E));
  }
  return B.at(Body.Range).choice(Ops, Grammar.IsOnePass ? KeepsEffects : 0);
}

ExprRef MetaSLowering::withLabels(const Definition *Owner, ExprRef E) {
  for (std::uint32_t Slot : LabelSlots[Owner])
    E = B.scope(Slot, E, "");
  return E;
}

ExprRef MetaSLowering::lowerDefinition(const Definition &D, Scope S) {
  bool IsNode = S.In == InSyntax && !D.IsHidden && D.Parameters.empty();
  ExprRef Body = IsNode ? lowerNodes(D, S) : lower(*D.Body, S);
  B.at(D.Range);
  Body = withLabels(&D, Body);
  if (S.In != InSyntax || D.Description.empty())
    return Body;
  return B.make({.K = Kind::Label,
                 .Flags = NamesStart,
                 .Ops = {Body},
                 .Text = D.Description});
}

void MetaSLowering::lowerSkip() {
  for (SourceRange Name : Grammar.Kept) {
    const Definition &D = Rules.get(Name.text(), Name);
    if (!D.IsLexical)
      throw LoadError(Name, "only token rules can be kept, and " +
                                quote(D.Name) +
                                " is not one; define it with ':'");
    Kept[&D] = false;
  }
  if (!Grammar.Skip)
    return;
  ExprRef Space =
      lower(*Grammar.Skip, {Kept.empty() ? InToken : InSkip, nullptr});
  Functions.Skip = skipping(withLabels(nullptr, Space));
}

/// Whether some sequence has a loop before its first test. It errs towards yes,
/// which costs only a slot and some moves.
static bool loopsBeforeTests(const Definitions &Rules,
                             const std::set<const Term *> &Recursion) {
  bool Found = false;
  for (const Definition &D : Rules.all())
    forEach(*D.Body, [&](const Term &T) {
      auto Test = std::ranges::find_if(T.Ops, [&](auto *Op) {
        return !isAction(*Op) && !Recursion.contains(Op);
      });
      Found |= T.Kind == Term::Sequence && Test != T.Ops.end() &&
               std::any_of(T.Ops.begin(), Test,
                           [](auto *Op) { return isOptional(*Op); });
    });
  return Found;
}

void MetaSLowering::run(const Options &Asked) {
  LabelResolver Labels(Rules, Functions, M);
  if (Grammar.Skip)
    LabelSlots[nullptr] = Labels.resolve(*Grammar.Skip, nullptr);
  for (const Definition &D : Rules.all())
    LabelSlots[&D] = Labels.resolve(*D.Body, &D);
  M.KeepsFailedEffects = Grammar.IsOnePass;
  if (Grammar.IsOnePass) {
    for (const Definition &D : Rules.all())
      findRecursion(*D.Body, D);
    if (loopsBeforeTests(Rules, Recursion))
      Held = Operand::slot(M.addSlot());
  }
  M.WordChars = Functions.Word = Grammar.Word;
  lowerSkip();

  const Definition &Start = startRule(Asked, Grammar.Start, Grammar.StartRange);
  B.at(Start.Range);
  ExprRef Body = Start.IsLexical ? asToken(Start, call(Start, InToken))
                                 : call(Start, InSyntax);
  // The root of a tree is always the start rule.
  if (Start.IsHidden)
    Body = B.node(Start.Name, Body);
  finish([](const Definition &D) { return D.IsLexical ? InToken : InSyntax; });
  // It is no mistake if the .KEEP is from another file than the .SKIP: a
  // grammar may replace the .SKIP of one that it imports.
  for (SourceRange Name : Grammar.Kept)
    if (!Kept[Rules.find(Name.text())] &&
        (!Grammar.Skip || Grammar.Skip->Range.File == Name.File))
      throw LoadError(Name, ".SKIP never calls " + quote(Name.text()) +
                                ", so there is nothing to keep");
  B.setEntry(Start.Name, B.sequence({Functions.Skip, Body}), Asked.Prefix);
}

void frontend::loadMetaS(const Request &R, Module &M) {
  Builder B(M);
  Builtins Functions(B, R.Asked);
  auto Grammar = std::make_shared<Syntax>();
  try {
    parse(R, *Grammar);
  } catch (LoadError &Failed) {
    blameHabits(Failed, M);
    throw;
  }
  MetaSLowering(*Grammar, Functions, B).run(R.Asked);
  warnOfSurrogates(Grammar->Rules, M);
  addWarnings(std::move(Grammar), M, R.Extra);
  R.Extra.KeywordAdvice = "; .WORD prevents that";
}
