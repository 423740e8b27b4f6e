//===- Peg.cpp - From the terms of a PEG to the IR ------------------------===//

#include "Frontend/Peg/Peg.h"
#include "Analysis/LeftCalls.h"
#include "Frontend/Common/Characters.h"
#include "Frontend/Common/Habits.h"
#include "Frontend/Common/Lowering.h"
#include "Frontend/Peg/Contents.h"
#include "Frontend/Peg/Operations.h"
#include "Frontend/Peg/Parser.h"
#include "IR/Graph.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::peg;
using namespace metajit::ir;

namespace {
class PegLowering final : public Lowering {
public:
  PegLowering(const Definitions &Rules, Builder &B);
  /// Makes a module that tests whether a text starts with a %word.
  void runForWord();
  void run(const Options &Asked, Recognizer StartsWithWord);

private:
  enum : Mode {
    /// Nothing is skipped.
    InToken = 1 << 0,
    /// Nor does %word apply.
    InWord = 1 << 1,
    /// Calls make no nodes, and a token gives the leaf its text.
    InLeaf = 1 << 2,
    /// A token is the text of an operator: in the rule about to be called, and
    /// in this one.
    AtOperator = 1 << 3,
    InOperator = 1 << 4
  };

  ExprRef lower(const Term &T, Scope S) override;
  ExprRef lowerDefinition(const Definition &D, Scope S) override;
  ExprRef lowerUse(const Term &T, Scope S);
  ExprRef lowerSpecial(const Term &T, Scope S);
  ExprRef lowerToken(const Term &T, Scope S);
  ExprRef lowerDictionary(const Term &T, Scope S);
  ExprRef lowerRecovery(const Term &T, Scope S);
  ExprRef lowerPrecedence(const PrecedenceTerm &T, Scope S);
  ExprRef lowerLeaf(const Definition &D, const std::string &Name, Scope S);

  Scope inToken(Scope S) const { return S.with(S.In | (Space ? InToken : 0U)); }
  ExprRef skip(Scope S) {
    return Space && !(S.In & InToken) ? Space : B.empty();
  }
  ExprRef wholeWord(ExprRef Match, std::string Name);
  ExprRef message(const Definition &D);
  bool startsWithItsText(const Term &Operator, Scope S) const;
  void linkInstances();
  void addNodesOfLeftRecursion();

  std::map<std::string, std::uint32_t> Captures;
  Operand Message, OperatorToken, OperatorText;
  FlagSet ChoiceFlags = 0, LoopFlags = 0;
  const Definition *Start = nullptr;
  ExprRef Space = nullptr, EndOfWord = nullptr;
  Recognizer IsWord;
};
} // namespace

static const std::string &nodeNameOf(const Definition &D) {
  return D.NodeName.empty() ? D.Name : D.NodeName;
}

PegLowering::PegLowering(const Definitions &Rules, Builder &B)
    : Lowering(Rules, B), Message(Operand::slot(M.addSlot())),
      OperatorToken(Operand::slot(M.addSlot())),
      OperatorText(Operand::slot(M.addSlot())) {
  TermList References;
  for (const Definition &D : Rules.all())
    forEach(*D.Body, [&](const Term &T) {
      if (is(T, Capture) && !Captures.contains(T.Text))
        Captures[T.Text] = M.addSlot('$' + T.Text);
      if (is(T, BackReference))
        References.push_back(&T);
      if (is(T, Cut) || is(T, Recover))
        ChoiceFlags = CutScope;
      if (is(T, Recover))
        LoopFlags = EndsIfEmpty;
    });
  for (const Term *T : References)
    if (!Captures.contains(T->Text))
      throw LoadError(T->Range,
                      "nothing is ever captured as " + quote(T->Text));
}

ExprRef PegLowering::wholeWord(ExprRef Match, std::string Name) {
  if (!EndOfWord)
    EndOfWord = B.notFollowedBy(call(*Rules.find("%word"), InToken | InWord));
  return B.label(std::move(Name), B.quiet(B.sequence({Match, EndOfWord})));
}

/// Puts the error message of \p D in its slot.
ExprRef PegLowering::message(const Definition &D) {
  std::vector<Operand> Named;
  for (const std::string &Name : capturesIn(D.Message))
    Named.push_back(Captures.contains(Name) ? Operand::slot(Captures[Name])
                                            : Operand::constant("0"));
  return B.action(expandMessage(D.Message), std::move(Named), {Message});
}

ExprRef PegLowering::lowerToken(const Term &T, Scope S) {
  ExprRef Text = lower(*T.Ops[0], inToken(S.with(S.In & ~AtOperator)));
  B.at(T.Range);
  // Of several tokens, the first to end gives the text.
  if (S.In & InOperator)
    Text = B.sequence({B.capture(Text, {OperatorText}),
                       B.action(firstText(), {OperatorToken, OperatorText},
                                {OperatorToken})});
  if (S.In & InLeaf)
    Text = B.make({.K = Kind::Node,
                   .Flags = Narrow,
                   .Index = TreeEntry::Leaf,
                   .Ops = {Text}});
  return B.sequence({Text, skip(S)});
}

ExprRef PegLowering::lowerDictionary(const Term &T, Scope S) {
  TermList Words = T.Ops;
  std::ranges::stable_sort(Words, std::greater(),
                           [](const Term *Word) { return Word->Text.size(); });
  ExprList Literals;
  for (const Term *Word : Words)
    Literals.push_back(B.at(Word->Range).literal(Word->Text, Word->IgnoreCase));
  ExprRef Longest = B.at(T.Range).choice(Literals);
  return B.sequence(
      {IsWord && !(S.In & InWord) ? wholeWord(Longest, "a word") : Longest,
       skip(S)});
}

ExprRef PegLowering::lowerRecovery(const Term &T, Scope S) {
  M.Recovers = true;
  Scope Of = S;
  const Term &Label = resolve(*T.Ops[0], Of);
  const Definition *D =
      Label.Kind == Term::Name ? Rules.find(Label.Text) : nullptr;
  ExprRef Recovery = lower(*T.Ops[0], S);
  B.at(T.Range);
  // The message stands also where the recovery itself fails.
  ExprRef Note =
      D && !D->Message.empty()
          ? B.sequence({message(*D), B.action(ops::blame(), {Message}),
                        B.action(ops::noteError(), {Message})})
          : B.action(ops::noteError());
  return B.sequence({Note, B.cut(), B.hide(B.quiet(Recovery)),
                     B.action(ops::finishRecovery(/*Permanent=*/true))});
}

/// Whether the text of \p Operator surely starts where the operator does.
bool PegLowering::startsWithItsText(const Term &Operator, Scope S) const {
  const Term *T = &resolve(Operator, S);
  if (T->Kind == Term::Name)
    T = Rules.find(T->Text)->Body;
  if (!T->IsOpen && !contentsOf(Rules, *T).Token)
    return true;
  for (unsigned Budget = 8; Budget && !is(*T, Token); --Budget) {
    if (T->Kind == Term::Sequence && !T->Ops.empty())
      T = T->Ops[0];
    else if (T->Kind == Term::Name && !T->Ops.empty())
      T = Rules.find(T->Text)->Body;
  }
  return is(*T, Token) && !contentsOf(Rules, *T->Ops[0]).Token;
}

/// This is precedence climbing. With the levels `L + L *` it gives:
///
///   Round2 = '*' Atom <wrap>              Climb2 = group(Atom Round2*)
///   Round1 = Round2 / '+' Climb2 <wrap>   the whole is group(Atom Round1*)
ExprRef PegLowering::lowerPrecedence(const PrecedenceTerm &T, Scope S) {
  const Definition &Owner = *S.Bound->Of;
  auto AsRule = [&](ExprRef Body) {
    return B.call(
        M.addRule({.Name = Owner.Name, .Body = Body, .Range = Owner.Range}));
  };
  ExprRef Atom = AsRule(lower(*T.Ops[0], S));
  ExprRef Match = lower(*T.Ops[1], S.with(S.In | AtOperator | InOperator));
  ExprRef Operator = AsRule(B.at(T.Range).capture(Match, {OperatorText}));
  ExprRef Wrap = B.wrap(nodeNameOf(Owner), Owner.NodeFlags);

  bool CanPeek = startsWithItsText(*T.Ops[1], S);
  ExprRef Tighter = Atom, Round = B.fail();
  for (auto Level = T.Levels.rbegin(); Level != T.Levels.rend(); ++Level) {
    ByteSet Starts;
    for (const std::string &Text : Level->Operators)
      Starts.set(static_cast<unsigned char>(Text[0]));
    // The operators of other levels need not even be read.
    ExprRef Peek = CanPeek ? B.quiet(B.followedBy(B.byte(Starts))) : B.empty();
    ExprRef Test =
        B.sequence({Operator, B.action(isOperator(Level->Operators),
                                       {OperatorToken, OperatorText})});
    Test = B.scope(OperatorText.Index, B.scope(OperatorToken.Index, Test, "0"));
    ExprRef Fits = B.label("an operator", B.quiet(B.sequence({Peek, Test})));
    ExprRef Climb = AsRule(nullptr);
    Round = AsRule(B.choice(
        {Round,
         B.sequence({Fits, Level->GroupsRight ? Climb : Tighter, Wrap})}));
    M.Rules[Climb->Index].Body =
        B.group(B.sequence({Atom, B.repeat(Round, 0)}));
    Tighter = Climb;
  }
  // A lone atom gets the node of the rule, unless that has parameters.
  ExprRef Whole =
      Owner.Parameters.empty()
          ? B.group(B.sequence({Atom, B.choice({B.repeat(Round, 1), Wrap})}))
          : Tighter;
  return S.In & InLeaf ? B.hide(Whole) : Whole;
}

ExprRef PegLowering::lowerSpecial(const Term &T, Scope S) {
  switch (static_cast<Form>(T.Min)) {
  case Token:
    return lowerToken(T, S);
  case Ignore:
    return B.hide(lower(*T.Ops[0], S));
  case Dictionary:
    return lowerDictionary(T, S);
  case Capture:
    return B.capture(lower(*T.Ops[0], S), {Operand::slot(Captures[T.Text])});
  case BackReference:
    return B.sequence(
        {B.label('$' + T.Text,
                 B.action(matchCapture(), {Operand::slot(Captures[T.Text])})),
         skip(S)});
  case CaptureScope: {
    ExprRef Inside = lower(*T.Ops[0], S);
    for (const auto &[Name, Slot] : Captures)
      Inside = B.at(T.Range).scope(Slot, Inside);
    return Inside;
  }
  case Cut:
    return B.cut();
  case Recover:
    return lowerRecovery(T, S);
  case Labelled: {
    // This choice is no scope for a cut, so the recovery cuts the one around
    // it.
    ExprList Ops = lowerAll(T.Ops, S);
    return B.at(T.Range).choice(Ops);
  }
  case Precedence:
    break;
  }
  return lowerPrecedence(static_cast<const PrecedenceTerm &>(T), S);
}

ExprRef PegLowering::lowerUse(const Term &T, Scope S) {
  const Definition &D = *Rules.find(T.Text);
  if (D.Parameters.empty()) {
    Mode In =
        (S.In & (InToken | InWord)) | (S.In & AtOperator ? InOperator : 0U);
    ExprRef Call = lowerCommon(T, S.with(In));
    return S.In & InLeaf ? B.hide(Call) : Call;
  }
  return lowerCommon(T, S);
}

ExprRef PegLowering::lower(const Term &T, Scope S) {
  B.at(T.Range);
  switch (T.Kind) {
  case Term::Literal: {
    ExprRef Match = B.literal(T.Text, T.IgnoreCase);
    if (IsWord && !(S.In & InWord) && IsWord(T.Text))
      Match = wholeWord(Match, quote(T.Text));
    return B.sequence({Match, skip(S)});
  }
  case Term::Class:
    return lowerClass(B, T.Chars, T.Range);
  case Term::Name:
    return lowerUse(T, S);
  case Term::Special:
    return lowerSpecial(T, S);
  case Term::Repeat:
    return lowerCommon(T, S, T.Max == Unbounded ? LoopFlags : 0);
  default:
    return lowerCommon(T, S, T.Kind == Term::Choice ? ChoiceFlags : 0);
  }
}

ExprRef PegLowering::lowerLeaf(const Definition &D, const std::string &Name,
                               Scope S) {
  // Where the token is all that it consumes, the two have the same span.
  const Term &Body = withoutBrackets(*D.Body);
  TermList Parts = Body.Kind == Term::Sequence ? Body.Ops : TermList{&Body};
  std::erase_if(Parts, [](const Term *T) {
    return T->Kind == Term::And || T->Kind == Term::Not;
  });
  bool IsPlain = !contentsOf(Rules, Body).Token ||
                 (Parts.size() == 1 && is(*Parts[0], Token) &&
                  !contentsOf(Rules, *Parts[0]->Ops[0]).Token);
  ExprRef Inside = lower(Body, IsPlain ? S : S.with(S.In | InLeaf));
  return IsPlain ? B.at(D.Range).leaf(Name, B.hide(Inside))
                 : B.at(D.Range).node(Name, Inside, TreeEntry::Leaf, Narrow);
}

ExprRef PegLowering::lowerDefinition(const Definition &D, Scope Outer) {
  Scope S = D.IsLexical ? inToken(Outer) : Outer;
  std::string Label;
  ExprRef Body;
  if (!D.Parameters.empty()) {
    Body = lower(*D.Body, S);
  } else if (isLeaf(Rules, *D.Body)) {
    Contents Holds = contentsOf(Rules, *D.Body);
    Body = lowerLeaf(D, nodeNameOf(D), S);
    // A few literals, or the rules that it calls, say more than its name.
    if ((Holds.Token || (Holds.Class && !Holds.Call)) && &D != Start &&
        !hasPhrases(Rules, *D.Body))
      Label = D.Name;
  } else {
    Body = lower(*D.Body, S);
    if (!is(*D.Body, Precedence))
      Body = B.at(D.Range).node(nodeNameOf(D), Body, 0, D.NodeFlags);
  }

  B.at(D.Range);
  if (D.IsHidden)
    Body = B.hide(Body);
  if (!D.Message.empty())
    Body = B.make({.K = Kind::Label,
                   .Ops = {Body, B.sequence({message(D), B.action(ops::blame(),
                                                                  {Message})})},
                   .Text = Label});
  else if (!Label.empty())
    Body = B.label(Label, Body);
  return D.IsLexical ? B.sequence({Body, skip(Outer)}) : Body;
}

/// A rule is one rule to a left recursion, in whichever mode it is called.
void PegLowering::linkInstances() {
  std::map<const Environment *, RuleId> Firsts;
  forEachInstance([&](RuleId Id, const Environment &Bound, Mode) {
    if (auto [First, IsNew] = Firsts.try_emplace(&Bound, Id); !IsNew)
      M.Rules[Id].Original = First->second;
  });
}

/// A rule with parameters makes nodes if it is left recursive. It is not so
/// merely for having an argument that leads back to it.
void PegLowering::addNodesOfLeftRecursion() {
  std::set<const Definition *> Candidates;
  for (const Definition &D : Rules.all())
    if (!D.Parameters.empty() && !D.IsHidden && !is(*D.Body, Precedence) &&
        Rules.isRecursive(D, [](const Definition &) { return true; }))
      Candidates.insert(&D);
  if (Candidates.empty())
    return;

  analysis::FactTable Table(M);
  Graph Left = analysis::leftCallGraph(M, Table);
  const Components Parts(Left);
  forEachInstance([&](RuleId Id, const Environment &Bound, Mode In) {
    RuleId Original = analysis::originalOf(M, Id);
    if (!Candidates.contains(Bound.Of) || In & InLeaf ||
        !Parts.IsCyclic[Original])
      return;
    std::vector<RuleId> Arguments = argumentRules(Bound);
    std::set<RuleId> Seen(Arguments.begin(), Arguments.end());
    for (std::vector<RuleId> Work{Original}; !Work.empty();) {
      RuleId From = Work.back();
      Work.pop_back();
      for (RuleId To : Left[From])
        if (Parts.Of[To] == Parts.Of[Original] && Seen.insert(To).second)
          Work.push_back(To);
    }
    if (const Definition &D = *Bound.Of; Seen.contains(Original))
      M.Rules[Id].Body =
          B.at(D.Range).node(nodeNameOf(D), M.Rules[Id].Body, 0, D.NodeFlags);
  });
}

/// The class that \p T ends in, as for `[a-z]+` or `[a-z] [a-z0-9]*`, if any.
static CharSet classOfWord(const Term &T) {
  if ((T.Kind == Term::Sequence || T.Kind == Term::Repeat) && !T.Ops.empty())
    return classOfWord(*T.Ops.back());
  return T.Kind == Term::Class ? T.Chars : CharSet();
}

void PegLowering::runForWord() {
  ExprRef Word = call(*Rules.find("%word"), InToken | InWord);
  finish({});
  B.setEntry("%word", Word, /*Prefix=*/true);
}

void PegLowering::run(const Options &Asked, Recognizer StartsWithWord) {
  IsWord = std::move(StartsWithWord);
  auto First = std::ranges::find_if(
      Rules.all(), [](const Definition &D) { return D.Name[0] != '%'; });
  if (First == Rules.all().end())
    throw LoadError(Rules.all()[0].Range,
                    "the grammar has no rule to start with");
  if (First->IsHidden)
    throw LoadError(First->Range, "the start rule cannot be ignored with '~'");
  Start = &startRule(Asked, First->Name, First->Range);

  if (const Definition *D = Rules.find("%whitespace"))
    Space = skipping(B.hide(call(*D, InToken)));
  ExprRef Body = B.sequence({skip({}), call(*Start, 0)});
  const Definition *Word = Rules.find("%word");
  ExprRef WordCall = Word ? call(*Word, InToken | InWord) : nullptr;
  finish([](const Definition &) { return 0; });
  linkInstances();
  addNodesOfLeftRecursion();
  B.setEntry(nodeNameOf(*Start), Body, Asked.Prefix);
  if (Word)
    M.WordChars = classOfWord(*Word->Body);
  // %word uses its rules even where no literal is a word.
  if (WordCall) {
    Graph Calls = callGraph(M);
    std::vector<bool> InWordRule = reachableFrom(Calls, WordCall->Index),
                      IsCalled = reachableFrom(Calls, M.Entry);
    for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
      M.Rules[Id].IsSource &= IsCalled[Id] || !InWordRule[Id];
  }
  for (Rule &R : M.Rules)
    R.IsSource &= R.Name != "%whitespace" && R.Name != "%word";
}

void frontend::loadPeg(const Request &R, Module &M) {
  Definitions Rules;
  try {
    parse(R, Rules);
  } catch (LoadError &Failed) {
    blameHabits(Failed, M);
    throw;
  }
  warnOfSurrogates(Rules, M);
  R.Extra.KeywordAdvice = "; %word prevents that";
  if (const Definition *Space = Rules.find("%whitespace");
      Space && !mayBeEmpty(Rules, *Space->Body))
    R.Extra.Lint = [Where = Space->Range] {
      return Diagnostics{Where.diagnose(
          "'%whitespace' cannot match nothing, so cpp-peglib would require it "
          "after every token; repeat it with '*'",
          Severity::Warning)};
    };
  for (const char *Name : {"%whitespace", "%word"})
    if (const Definition *D = Rules.find(Name); D && !D->Parameters.empty())
      throw LoadError(D->Range, quote(Name) + " can have no parameters");

  Recognizer IsWord;
  if (Rules.find("%word")) {
    Module Trial;
    Trial.Bytes = M.Bytes;
    Builder B(Trial);
    PegLowering(Rules, B).runForWord();
    IsWord = R.Recognize(std::move(Trial));
  }
  Builder B(M);
  PegLowering(Rules, B).run(R.Asked, std::move(IsWord));
}
