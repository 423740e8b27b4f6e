//===- Peg.cpp - From the terms of a PEG to the IR ------------------------===//
//
// The notation is that of B. Ford, "Parsing Expression Grammars" (2004), in the
// dialect of cpp-peglib, whose verdicts and trees we must match. Ford's
// operators map directly onto the IR. The additions depend on where a term
// stands, which the Mode records:
//
//   S    <- 'if' Name         %whitespace <- ' '*
//   Name <- < [a-z]+ >        %word       <- [a-z]+
//
// - %whitespace is skipped after each literal and each token `< >`, but not
//   inside a token.
// - A literal that starts with a %word, as 'if' does, must not be followed by
//   one. To know which literals those are, we first lower %word into a module
//   of its own, and run that on each of them.
// - A rule that has a token or calls no rule is a leaf of the tree, as Name is.
//   Its text is that of its first token, if it has one. Any other rule makes a
//   node.
//
// A cut commits the innermost choice that is running, even one in a caller. So
// if a grammar has a cut or a recovery anywhere, all of its choices are scopes
// for one.
//
//===----------------------------------------------------------------------===//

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
    /// Inside `< >`, where nothing is skipped.
    InToken = 1 << 0,
    /// Inside %word itself, where no literal is checked against %word.
    InWord = 1 << 1,
    /// Inside a leaf: calls make no nodes, and a token gives the leaf its text.
    InLeaf = 1 << 2,
    /// At the operator of a precedence table. The rules that are called from
    /// here are InOperator, but not those that they call in turn.
    AtOperator = 1 << 3,
    /// A token gives the operator its text, which is looked up in the table.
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
  std::string_view nameOfKeyword(std::string_view Text);
  ExprRef wholeWord(ExprRef Match, std::string_view Name);
  ExprRef message(const Definition &D);
  bool startsWithItsText(const Term &Operator, Scope S) const;
  void linkInstances();
  void addNodesOfLeftRecursion();

  std::map<std::string_view, std::uint32_t> Captures;
  Operand Message, OperatorToken, OperatorText;
  FlagSet ChoiceFlags = 0, LoopFlags = 0;
  const Definition *Start = nullptr;
  ExprRef Space = nullptr, EndOfWord = nullptr;
  Recognizer IsWord;
  /// The literals so far, and what nameOfKeyword() has given for each.
  NameTable Literals;
  std::vector<std::string> KeywordNames;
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
    forEachUnusual(*D.Body, [&](const Term &T) {
      if (is(T, Capture) && !Captures.contains(T.Text))
        Captures[T.Text] = M.addSlot('$' + std::string(T.Text));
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

/// What messages call the literal \p Text, or nothing unless it starts with a
/// %word. Most keywords are used several times, and each is tested only once.
std::string_view PegLowering::nameOfKeyword(std::string_view Text) {
  std::uint32_t Number = Literals.insert(Text);
  if (Number == KeywordNames.size())
    KeywordNames.push_back(IsWord(Text) ? quote(Text) : "");
  return KeywordNames[Number];
}

/// \p Match, where no %word follows it. Messages call the whole \p Name.
ExprRef PegLowering::wholeWord(ExprRef Match, std::string_view Name) {
  if (!EndOfWord)
    EndOfWord = B.notFollowedBy(call(*Rules.find("%word"), InToken | InWord));
  return B.label(Name, B.quiet(B.sequence({Match, EndOfWord})));
}

/// Puts the error message of \p D in its slot.
ExprRef PegLowering::message(const Definition &D) {
  std::vector<Operand> Named;
  for (const std::string &Name : capturesIn(D.Message))
    Named.push_back(Captures.contains(Name) ? Operand::slot(Captures.at(Name))
                                            : Operand::constant("0"));
  return B.action(expandMessage(D.Message), std::move(Named), {Message});
}

ExprRef PegLowering::lowerToken(const Term &T, Scope S) {
  ExprRef Text = lower(*T.Ops[0], inToken(S.with(S.In & ~AtOperator)));
  B.at(T.Range);
  // If an operator has several tokens, the first one to end gives its text.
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

/// A dictionary matches its longest word, which an ordered choice does if the
/// words are sorted by falling length.
ExprRef PegLowering::lowerDictionary(const Term &T, Scope S) {
  TermList Words = T.Ops.vec();
  std::ranges::stable_sort(Words, std::greater(),
                           [](const Term *Word) { return Word->Text.size(); });
  ExprList Matches;
  for (const Term *Word : Words)
    Matches.push_back(B.at(Word->Range).literal(Word->Text, Word->IgnoreCase));
  ExprRef Longest = B.at(T.Range).choice(Matches);
  return B.sequence(
      {IsWord && !(S.In & InWord) ? wholeWord(Longest, "a word") : Longest,
       skip(S)});
}

/// `%recover(e)` records an error, cuts, and then matches e, which makes no
/// nodes and adds nothing to what is expected.
ExprRef PegLowering::lowerRecovery(const Term &T, Scope S) {
  M.Recovers = true;
  Scope Of = S;
  const Term &Label = resolve(*T.Ops[0], Of);
  const Definition *D = Label.Rule;
  ExprRef Recovery = lower(*T.Ops[0], S);
  B.at(T.Range);
  // The message stands also where the recovery itself fails.
  ExprRef Record =
      D && !D->Message.empty()
          ? B.sequence({message(*D), B.action(ops::blame(), {Message}),
                        B.action(ops::recordError(), {Message})})
          : B.action(ops::recordError());
  return B.sequence({Record, B.cut(), B.hide(B.quiet(Recovery)),
                     B.action(ops::finishRecovery(/*Permanent=*/true))});
}

/// Whether the text of \p Operator starts where its match does, so that the
/// next byte tells which levels it can belong to. That is false of
/// `Op <- '\\' < [a-z]+ >`. It errs towards no.
bool PegLowering::startsWithItsText(const Term &Operator, Scope S) const {
  const Term *T = &resolve(Operator, S);
  if (T->Kind == Term::Name)
    T = T->Rule->Body;
  if (!T->IsOpen && !contentsOf(*T).Token)
    return true;
  for (unsigned Budget = 8; Budget && !is(*T, Token); --Budget) {
    if (T->Kind == Term::Sequence && !T->Ops.empty())
      T = T->Ops[0];
    else if (T->Kind == Term::Name && !T->Ops.empty())
      T = T->Rule->Body;
  }
  return is(*T, Token) && !contentsOf(*T->Ops[0]).Token;
}

/// This is precedence climbing, with two rules for each level. A Round matches
/// one operator of that level or a tighter one, and its right operand, and then
/// wraps all that the group has matched into a node. A Climb is an atom and any
/// number of such rounds. The levels `L + L *` give:
///
///   Round2 = '*' Atom <wrap>              Climb2 = group(Atom Round2*)
///   Round1 = Round2 / '+' Climb2 <wrap>   Climb1 = group(Atom Round1*)
///
/// On a level that groups to the right, the right operand is that level's own
/// Climb. An operator is matched by the grammar's own rule, and its text is
/// then compared with those of the level.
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
    // A look at the first byte saves matching the operator once for each level.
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
        {B.label('$' + std::string(T.Text),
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
    // `x^L` is `x / %recover(L)`. This choice is no scope for a cut, so the cut
    // in the recovery commits the choice around it.
    ExprList Ops = lowerAll(T.Ops, S);
    return B.at(T.Range).choice(Ops);
  }
  case Precedence:
    break;
  }
  return lowerPrecedence(static_cast<const PrecedenceTerm &>(T), S);
}

ExprRef PegLowering::lowerUse(const Term &T, Scope S) {
  const Definition &D = *T.Rule;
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
    if (IsWord && !(S.In & InWord))
      if (std::string_view Name = nameOfKeyword(T.Text); !Name.empty())
        Match = wholeWord(Match, Name);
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
  // A leaf with a token must be narrowed to the span of that token at run time.
  // We can do without that if there is no token, or if the one token is all
  // that the rule consumes.
  const Term &Body = withoutBrackets(*D.Body);
  TermList Parts =
      Body.Kind == Term::Sequence ? Body.Ops.vec() : TermList{&Body};
  std::erase_if(Parts, [](const Term *T) {
    return T->Kind == Term::And || T->Kind == Term::Not;
  });
  bool IsPlain =
      !contentsOf(Body).Token || (Parts.size() == 1 && is(*Parts[0], Token) &&
                                  !contentsOf(*Parts[0]->Ops[0]).Token);
  ExprRef Inside = lower(Body, IsPlain ? S : S.with(S.In | InLeaf));
  return IsPlain ? B.at(D.Range).leaf(Name, B.hide(Inside))
                 : B.at(D.Range).node(Name, Inside, TreeEntry::Leaf, Narrow);
}

ExprRef PegLowering::lowerDefinition(const Definition &D, Scope Outer) {
  Scope S = D.IsLexical ? inToken(Outer) : Outer;
  std::string_view Label;
  ExprRef Body;
  if (!D.Parameters.empty()) {
    Body = lower(*D.Body, S);
  } else if (isLeaf(*D.Body)) {
    Contents Holds = contentsOf(*D.Body);
    Body = lowerLeaf(D, nodeNameOf(D), S);
    // Messages use the name of a rule only if it looks like a token. For
    // `Sign <- '+' / '-'` the literals are more helpful, and for a rule that
    // calls others, so are their names.
    if ((Holds.Token || (Holds.Class && !Holds.Call)) && &D != Start &&
        !hasPhrases(*D.Body))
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

/// A rule that is called in several modes has an instance for each. Left
/// recursion must still treat those as one rule, so each names the first as its
/// Original.
void PegLowering::linkInstances() {
  forEachInstance([&](RuleId Id, const Environment &Bound, Mode) {
    if (RuleId First = Bound.Instances.front().second; First != Id)
      M.Rules[Id].Original = First;
  });
}

/// A rule with parameters makes no node, unless it is left recursive, as
/// `Sum(x) <- Sum(x) '+' x / x` is. A cycle that leads through one of its
/// arguments does not count, so we search the graph of left calls with the
/// thunks of those arguments taken out.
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
  // The rules that only %word calls are not unused, even if no literal is a
  // word and so nothing calls %word.
  if (WordCall && M.Rules[WordCall->Index].Body->HasCalls) {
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
      Space && !mayBeEmpty(*Space->Body))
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
