//===- Vocabulary.cpp - The tokens and layout of a grammar ----------------===//
//
// Each expression gets a Shape from those of its operands, and each rule from
// its body, callees first. Layout is what matches only blanks and comments, and
// can match a space. Once that is known, a token is a rule that is not
// recursive, has a class and a loop, and has layout at most at its ends.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Vocabulary.h"
#include "IR/Graph.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

bool FixedText::isWord() const { return isWordByte(Text[0]); }

static bool isQuote(std::string_view Text) {
  return Text.find_first_not_of("\"'`") == Text.npos;
}

bool analysis::areBrackets(std::string_view Opener, std::string_view Closer) {
  auto HasAtAnEnd = [](std::string_view Text, char Bracket) {
    return Text.starts_with(Bracket) || Text.ends_with(Bracket);
  };
  for (const char *Pair : {"()", "[]", "{}", "<>"})
    if (HasAtAnEnd(Opener, Pair[0]) && HasAtAnEnd(Closer, Pair[1]))
      return true;
  return Opener == Closer && (isQuote(Opener) || Opener == "|");
}

bool analysis::isAnyText(const ByteSet &First) {
  // Of the 95 printable characters, a few may end the text or escape in it.
  constexpr std::size_t Nearly = 90;
  return (First & byteRange(' ', '~')).count() >= Nearly;
}

/// The text of a literal, in the case in which the grammar wrote it.
static std::string asWritten(ExprRef Literal) {
  std::string_view Source = Literal->Range.text();
  std::size_t At = Literal->has(IgnoreCase) && Source.size() < 100
                       ? toLower(Source).find(Literal->Text)
                       : Source.npos;
  return std::string(At == Source.npos
                         ? Literal->Text
                         : Source.substr(At, Literal->Text.size()));
}

Vocabulary::Shape Vocabulary::ofClass(const CharSet &Set) {
  std::span<const CharSet::Range> Ranges = Set.ranges();
  Shape S{.IsOneCharacter = true};
  S.IsFiller = std::ranges::all_of(Ranges, [](CharSet::Range R) {
    for (char32_t C = R.Low; C <= R.High; ++C)
      if (C != ' ' && !isInvisible(C))
        return false;
    return true;
  });
  S.TakesSpace = S.IsFiller && Set.contains(' ');
  char32_t First = Set.empty() ? 0 : Ranges[0].Low;
  if (Set == CharSet{{First, First}} && (!M.Bytes || First < 0x80)) {
    appendUtf8(Texts.emplace_back().Text, First);
    S.Text = &Texts.back();
  } else if (isUpper(First) && Set == CharSet{{First, First}}.ignoringCase()) {
    S.Letter = toLower(static_cast<char>(First));
  }
  S.HasClass = !S.Text;
  return S;
}

bool Vocabulary::startsWithAnyText(std::span<const ExprRef> Elements) const {
  ByteSet First;
  for (ExprRef E : Elements) {
    const Facts &F = Table.known(E);
    // The FIRST set of what may raise an error holds every byte.
    if (F.Does & Irreversible)
      return false;
    First |= F.Consume;
    if (!F.Nullable)
      break;
  }
  return isAnyText(First);
}

/// The one text of a sequence, if it has a single literal or is spelt as
/// `[Ii] [Ff]`, with only lookaheads, optional layout and actions around that.
const FixedText *Vocabulary::fixedTextOf(std::span<const ExprRef> Elements) {
  auto IsAround = [this](ExprRef E) {
    const Facts &F = Table.known(E);
    return E->isLookahead() || (isLayout(E) && !F.CanFail) ||
           (F.AlwaysNullable && E->Ops.empty() && !E->is(Kind::Call));
  };
  auto First = std::ranges::find_if_not(Elements, IsAround);
  auto End =
      std::find_if_not(Elements.rbegin(), Elements.rend(), IsAround).base();
  if (First >= End)
    return nullptr;

  FixedText Whole{.IgnoreCase = true, .IsSpelt = true};
  if (End - First == 1 && fixedText(*First)) {
    Whole = *fixedText(*First);
    Whole.IsSpelt = false;
  } else {
    for (ExprRef E : std::span(First, End)) {
      const FixedText *Part = fixedText(E);
      if (char Letter = Shapes[E->Id].Letter)
        Whole.Text += Letter;
      else if (Part && !Whole.Text.empty() && Part->Text == "_")
        Whole.Text += '_';
      else
        return nullptr;
    }
    if (Whole.Text.size() < 2)
      return nullptr;
  }
  Whole.HasBoundary |= End != Elements.end() && (*End)->is(Kind::Not);
  return &Texts.emplace_back(std::move(Whole));
}

Vocabulary::Shape Vocabulary::ofSequence(ExprRef E) {
  Shape S{.IsFiller = true, .Text = fixedTextOf(E->Ops)};
  bool NeedsMore = false;
  for (ExprRef Op : E->Ops) {
    const Shape &Part = Shapes[Op->Id];
    S.IsFiller &= Part.IsFiller;
    S.TakesSpace |= Part.TakesSpace;
    NeedsMore |= !Part.TakesSpace && !Table.known(Op).Nullable;
  }
  S.TakesSpace &= !NeedsMore;
  if (E->isEmpty())
    return S;

  // A comment may have several openers, as in `('#' / '//') [^\n]*`.
  ExprRef Head = E->Ops[0];
  std::span Openers = Head->is(Kind::Choice) ? std::span(Head->Ops)
                                             : std::span(E->Ops).first(1);
  S.Encloses =
      !Openers.empty() &&
      std::ranges::all_of(Openers,
                          [this](ExprRef Op) {
                            return fixedText(Op) && !Shapes[Op->Id].IsFiller;
                          }) &&
      startsWithAnyText(std::span(E->Ops).subspan(1));
  if (S.Encloses) {
    const FixedText *Opener = fixedText(Openers[0]), *Last = closerOf(E);
    S.IsFiller = !Opener->isWord() &&
                 !(Last && isQuote(Last->Text) && isQuote(Opener->Text));
  }
  return S;
}

const FixedText *Vocabulary::closerOf(ExprRef E) const {
  auto Last = std::find_if(E->Ops.rbegin(), E->Ops.rend(), [this](ExprRef Op) {
    return Table.known(Op).CanFail && !Op->isLookahead();
  });
  return Last == E->Ops.rend() || *Last == E->Ops[0] ? nullptr
                                                     : fixedText(*Last);
}

Vocabulary::Shape Vocabulary::ofChoice(ExprRef E) {
  Shape S{.IsFiller = !E->isFail(), .IsOneCharacter = !E->isFail()};
  for (ExprRef Op : E->Ops) {
    S.IsFiller &= Shapes[Op->Id].IsFiller;
    S.TakesSpace |= Shapes[Op->Id].TakesSpace;
    S.IsOneCharacter &= Shapes[Op->Id].IsOneCharacter;
  }
  // What a front end adds to raise an error, or to recover, is no alternative.
  auto ReportsError = [this](ExprRef Op) {
    return !Op->isEmpty() && elementsOf(Op)[0]->op() &&
           Table.known(Op).Does & (effect::Halts | effect::Observable) &&
           (!Table.known(Op).Nullable ||
            Table.known(Op).Does & effect::Observable);
  };
  if (E->Ops.size() == 1 || (E->Ops.size() == 2 && ReportsError(E->Ops[1])))
    S.Text = fixedText(E->Ops[0]);
  return S;
}

Vocabulary::Shape Vocabulary::ofLabel(ExprRef E) {
  Shape S = Shapes[E->operand()->Id];
  std::string_view Name = E->Text;
  // What has a name or a message for people is meant to be spoken of.
  if (E->Ops.size() == 2 || (!Name.empty() && !isRuleName(Name)))
    S.IsFiller = S.IsLayout = false;
  // A front end that makes a literal of several tests names it as it was
  // written.
  if (Name.size() <= 2 || !Name.starts_with('\'') ||
      Name.find('\'', 1) != Name.size() - 1)
    return S;
  std::string Written(Name.substr(1, Name.size() - 2));
  if (!S.Text || toLower(Written) == toLower(S.Text->Text)) {
    FixedText &Named = Texts.emplace_back(S.Text ? *S.Text : FixedText());
    Named.Text = std::move(Written);
    S.Text = &Named;
  }
  return S;
}

const Vocabulary::Shape &Vocabulary::shape(ExprRef E) {
  if (Shapes[E->Id].IsKnown)
    return Shapes[E->Id];
  for (ExprRef Op : E->Ops)
    shape(Op);

  Shape S;
  switch (E->K) {
  case Kind::Literal:
    S.IsFiller =
        std::ranges::all_of(E->Text, [](char C) { return isSpace(C); });
    S.TakesSpace = E->Text == " ";
    S.IsOneCharacter = E->Text.size() == 1;
    S.Text = &Texts.emplace_back(FixedText{asWritten(E), E->has(IgnoreCase)});
    break;
  case Kind::Char:
  case Kind::Byte:
    S = ofClass(E->is(Kind::Char) ? E->chars() : CharSet::of(E->bytes()));
    break;
  case Kind::Sequence:
    S = ofSequence(E);
    break;
  case Kind::Choice:
    S = ofChoice(E);
    break;
  case Kind::Repeat:
    S.IsFiller = Shapes[E->operand()->Id].IsFiller;
    S.TakesSpace = Shapes[E->operand()->Id].TakesSpace && E->Min <= 1;
    S.HasLoop = true;
    break;
  case Kind::And:
  case Kind::Not:
    S.IsFiller = true;
    break;
  case Kind::Call:
    S = Rules[E->Index];
    break;
  case Kind::Skip:
    S.IsFiller = S.TakesSpace = true;
    break;
  case Kind::Label:
    S = ofLabel(E);
    break;
  default:
    if (E->isWrapper())
      S = Shapes[E->operand()->Id];
    break;
  }
  S.Encloses &= E->is(Kind::Sequence);
  S.IsLayout |= S.IsFiller && S.TakesSpace;
  S.HasLayout |= S.IsLayout;
  if (!E->isLookahead() && !S.IsLayout)
    for (ExprRef Op : E->Ops) {
      const Shape &Part = Shapes[Op->Id];
      S.HasLayout |= Part.HasLayout;
      S.HasClass |= Part.HasClass && !Part.IsLayout;
      S.HasLoop |= Part.HasLoop && !Part.IsLayout;
    }
  S.IsKnown = true;
  return Shapes[E->Id] = S;
}

Vocabulary::Shape Vocabulary::ofRule(RuleId Id, std::size_t NumUses) {
  const Rule &R = M.Rules[Id];
  // So that `Space <- ' ' Space / ''` is layout.
  Rules[Id].IsFiller = true;
  Shape S = shape(R.Body);
  const Facts &F = Table.ofRule(Id);

  // A comment may have a shape of its own. Then it is the use that tells: what
  // is optional in many places, takes a space, and starts no word.
  constexpr std::size_t Many = 4;
  static const ByteSet Words =
      byteRange('0', '9') | byteRange('A', 'Z') | byteRange('a', 'z');
  bool IsSpacing = S.TakesSpace && F.AlwaysNullable && NumUses >= Many &&
                   (F.Consume & Words).none();
  bool IsComment = S.IsFiller && !F.Nullable &&
                   toLower(R.Name).find("comment") != std::string::npos;
  if (IsSpacing || IsComment) {
    S.IsFiller = S.IsLayout = S.HasLayout = true;
    S.Text = nullptr;
  }
  return S;
}

/// Whether \p Body is one of `[a-z] [a-z0-9]* Spacing`, `'"' [^"]* '"'` and the
/// like. Its *core* is what is left without lookaheads and the layout at its
/// ends.
bool Vocabulary::readsLikeToken(ExprRef Body) const {
  while (Body->is(Kind::Node) || Body->is(Kind::Hide))
    Body = Body->operand();
  ExprList Core;
  std::ranges::remove_copy_if(elementsOf(Body), std::back_inserter(Core),
                              &Expr::isLookahead);
  std::size_t Count = Core.size();
  while (!Core.empty() && isLayout(Core.back()))
    Core.pop_back();
  if (!Core.empty() && isLayout(Core.front()))
    Core.erase(Core.begin());
  auto Holds = [&](bool Shape::*Member) {
    return std::ranges::any_of(
        Core, [&](ExprRef E) { return Shapes[E->Id].*Member; });
  };
  if (Holds(&Shape::HasLayout) || !Holds(&Shape::HasClass) ||
      !Holds(&Shape::HasLoop) || Table.known(Body).Nullable)
    return false;
  // A rule around just one token adds nothing to that token's name.
  if (Core.size() == 1 && !Core[0]->is(Kind::Choice) &&
      !Core[0]->is(Kind::Repeat))
    return false;
  if (Core.size() < Count || enclosesText(Body))
    return true;
  // With no layout of its own, it must look like a name or a number.
  ExprRef First = Core[0]->is(Kind::Repeat) ? Core[0]->operand() : Core[0];
  return Shapes[First->Id].IsOneCharacter && !fixedText(First) &&
         (Core.back()->is(Kind::Repeat) ||
          Table.known(Core.back()).AlwaysNullable);
}

void Vocabulary::findComments() {
  // Each rule is visited outside of layout, and perhaps once more inside.
  std::vector<bool> IsVisited(M.Rules.size());
  std::vector<std::pair<ExprRef, bool>> Work;
  for (const Rule &R : M.Rules)
    Work.emplace_back(R.Body, false);
  while (!Work.empty()) {
    auto [E, IsInside] = Work.back();
    Work.pop_back();
    IsInside |= isLayout(E);
    if (IsInside && enclosesText(E)) {
      if (fixedText(E->Ops[0]) && !std::ranges::count(Comments, E))
        Comments.push_back(E);
    } else if (IsInside && E->is(Kind::Call) && !IsVisited[E->Index]) {
      IsVisited[E->Index] = true;
      Work.emplace_back(M.Rules[E->Index].Body, true);
    } else if (!E->isLookahead()) {
      for (ExprRef Op : E->Ops)
        Work.emplace_back(Op, IsInside);
    }
  }
}

Vocabulary::Vocabulary(const Module &M, const FactTable &Table)
    : M(M), Table(Table), Shapes(M.numExprs()), Rules(M.Rules.size()),
      Tokens(M.Rules.size()) {
  Graph Calls = callGraph(M);
  std::vector<std::size_t> NumUses(M.Rules.size());
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    if (M.Rules[Id].IsSource)
      Names.insert(M.Rules[Id].Name);
    for (RuleId Callee : Calls[Id])
      ++NumUses[Callee];
  }
  // One pass is enough. A call into a cycle may find no shape yet, but tokens
  // and layout are hardly ever in one.
  const Components SCCs(Calls);
  for (ArrayRef<RuleId> Members : SCCs.Members)
    for (RuleId Id : Members)
      Rules[Id] = ofRule(Id, NumUses[Id]);

  // Where nothing is layout, nothing tells a token from a phrase.
  if (std::ranges::none_of(Rules, &Shape::HasLayout))
    return;
  std::vector<bool> LeadsToCycle = SCCs.IsCyclic;
  for (ArrayRef<RuleId> Members : SCCs.Members)
    for (RuleId Id : Members) {
      const Rule &R = M.Rules[Id];
      for (RuleId Callee : Calls[Id])
        if (LeadsToCycle[Callee] && !Rules[Callee].IsLayout)
          LeadsToCycle[Id] = true;
      Tokens[Id] = R.IsSource && !R.HasParameters && R.Name != M.StartName &&
                   !LeadsToCycle[Id] && !Rules[Id].IsLayout &&
                   !Rules[Id].Text && readsLikeToken(R.Body);
    }
  findComments();
}

ExprRef Vocabulary::spaceBefore(ExprRef E) const {
  if (E->is(Kind::Call) && isToken(E->Index))
    E = M.Rules[E->Index].Body;
  else if (E->is(Kind::Label) ? E->Text.empty() || E->has(NamesStart)
                              : !E->is(Kind::Sequence) || !fixedText(E) ||
                                    !fixedText(E)->IsSpelt)
    return nullptr;
  E = withoutWrappers(E);
  std::span Elements = elementsOf(E);
  auto First = std::ranges::find_if_not(Elements, &Expr::isLookahead);
  return First != Elements.end() && *First != E && isLayout(*First) &&
                 !Table.known(*First).CanFail &&
                 !Table.known(*First).TestsState && !(*First)->is(Kind::Skip)
             ? *First
             : nullptr;
}

bool Vocabulary::isBoundary(ExprRef Before,
                            std::span<const ExprRef> Elements) const {
  return Before->is(Kind::Literal) && Elements[0]->is(Kind::Not) &&
         Shapes[Elements[0]->operand()->Id].IsOneCharacter;
}

/// Whether \p E is a list of phrases that may be empty.
bool Vocabulary::isBlock(ExprRef E) const {
  if (!Table.known(E).AlwaysNullable || isLayout(E))
    return false;
  constexpr unsigned MaxSteps = 8;
  for (unsigned Step = 0; Step < MaxSteps && !E->isLoop(); ++Step) {
    if (E->is(Kind::Call))
      E = M.Rules[E->Index].Body;
    else if (!E->Ops.empty())
      E = E->operand();
  }
  // A list with separators, as in `(',' Item)*`, has no closer of its own.
  return E->isLoop() && E->HasCalls && !E->operand()->isEmpty() &&
         !fixedText(elementsOf(E->Ops[0])[0]);
}

std::vector<BracketPair>
Vocabulary::pairsOf(std::span<const ExprRef> Elements) const {
  constexpr std::size_t None = SIZE_MAX;
  std::vector<BracketPair> Pairs;
  std::vector<std::size_t> Open;
  // What a keyword would close: the first keyword, or else the first element.
  std::size_t Head = None, Keyword = None, Ending = None, Previous = None;
  bool HasEnd = false;
  for (std::size_t I = 0; I < Elements.size(); ++I) {
    ExprRef E = Elements[I];
    const FixedText *Fixed = fixedText(E);
    if (Fixed && Fixed->isWord() && Open.empty() && !HasEnd) {
      HasEnd = Head != None && toLower(Fixed->Text).starts_with("end");
      if (HasEnd || (Keyword != None && isBlock(Elements[Previous])))
        Ending = I;
      else if (Keyword == None)
        Keyword = I;
    } else if (Fixed && !Open.empty() &&
               areBrackets(fixedText(Elements[Open.back()])->Text,
                           Fixed->Text)) {
      Pairs.push_back({Open.back(), I});
      Open.pop_back();
    } else if (Fixed && (areBrackets(Fixed->Text, Fixed->Text) ||
                         areBrackets(Fixed->Text, ")]") ||
                         areBrackets(Fixed->Text, "}>"))) {
      Open.push_back(I);
    }
    if (Head == None && !Table.known(E).Nullable)
      Head = I;
    if (!isLayout(E) && !E->is(Kind::Action))
      Previous = I;
  }
  if (Ending != None)
    Pairs.push_back({Keyword != None ? Keyword : Head, Ending});
  return Pairs;
}
