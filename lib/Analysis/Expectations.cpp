//===- Expectations.cpp - What would fit at some place --------------------===//
//
// The constructor gives an Item to each expression that messages name as a
// whole, such as a literal or a call of a token. A search then walks down from
// the expressions of the probes, through all that can come first in them, and
// stops at each item. A rule that has a name for messages is an item too, but
// the search goes on inside it, so that completion can offer its literals.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Expectations.h"
#include "Analysis/Summary.h"
#include "Support/Text.h"

#include <algorithm>
#include <map>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

bool analysis::startsNarrowedClass(std::span<const ExprRef> Elements) {
  constexpr std::size_t MaxLookaheads = 16;
  Elements = Elements.first(std::min(Elements.size(), MaxLookaheads));
  auto Next = std::ranges::find_if(Elements,
                                   [](ExprRef E) { return !E->is(Kind::Not); });
  return Next != Elements.begin() && Next != Elements.end() &&
         ((*Next)->is(Kind::Char) || (*Next)->is(Kind::Byte));
}

bool analysis::isSilent(ExprRef E, const Facts &F) {
  return !F.CanFail &&
         (E->Ops.empty() ? !E->is(Kind::Call) : E->is(Kind::Skip));
}

//===--- Items ------------------------------------------------------------===//

bool Item::isKeyword() const {
  return Kind == Literal && isWordByte(Text[0]) && !isDigit(Text[0]);
}

bool Item::startsWith(std::string_view Prefix) const {
  auto Fold = [this](char C) { return IgnoreCase ? toLower(C) : C; };
  return Kind == Literal &&
         std::ranges::equal(std::string_view(Text).substr(0, Prefix.size()),
                            Prefix, {}, Fold, Fold);
}

static Item literalItem(const FixedText &Fixed) {
  return {{Item::Literal, Fixed.Text, quote(Fixed.Text)},
          Fixed.IgnoreCase,
          Fixed.HasBoundary};
}

static Item namedItem(std::string_view Name,
                      Item::KindType Kind = Item::Token) {
  return {{Kind, std::string(Name), std::string(Name)}};
}

static std::string nameOfClass(const CharSet &Set, bool Bytes) {
  if (Set == CharSet::all() || (Bytes && Set.asBytes().count() == 256))
    return Bytes ? "any byte" : "any character";
  constexpr std::size_t MaxRanges = 16;
  if (Set.ranges().size() <= MaxRanges)
    return Set.str();
  CharSet Shown;
  for (std::size_t I = 0; I < MaxRanges; ++I)
    Shown.add(Set.ranges()[I].Low, Set.ranges()[I].High);
  std::string Name = Shown.str();
  return Name.insert(Name.size() - 1, "...");
}

/// The choice of literals, if \p Label stands for one with a word boundary.
ExprRef Expectations::dictionaryIn(ExprRef Label) const {
  ExprRef Inner = withoutWrappers(Label);
  if (!Label->is(Kind::Label) || !Label->Text.empty() ||
      !Inner->is(Kind::Sequence) || Inner->Ops.size() != 2 ||
      !Inner->Ops[0]->is(Kind::Choice) || !Inner->Ops[1]->is(Kind::Not))
    return nullptr;
  return Inner->Ops[0];
}

/// What messages call \p E, or nothing if they speak of its parts.
std::optional<Item> Expectations::makeItem(ExprRef E) const {
  const FixedText *Fixed = Words.fixedText(E);
  bool IsClass = E->is(Kind::Char) || E->is(Kind::Byte);
  // What cannot fail, such as optional space, is never missing.
  if (!Table.known(E).CanFail)
    return std::nullopt;
  if (E->is(Kind::Literal) ||
      (Fixed && Fixed->IsSpelt && E->is(Kind::Sequence)))
    return literalItem(*Fixed);
  if (IsClass && !E->Text.empty())
    return namedItem(E->Text);
  if (IsClass)
    return Fixed ? literalItem(*Fixed)
                 : namedItem(E->is(Kind::Char)
                                 ? nameOfClass(E->chars(), M.Bytes)
                                 : nameOfClass(CharSet::of(E->bytes()), true));
  if (Words.isLayout(E))
    return namedItem(Table.known(E).Consume[' '] ? "white space" : "a comment");
  if (E->is(Kind::Call) && Words.isToken(E->Index))
    return namedItem(M.Rules[E->Index].Name);
  if (E->op() && E->Range.text().ends_with(')') &&
      !E->op()->Is.MatchesOperand) {
    Item Test = namedItem(quote(E->Range.text()) + " to hold");
    Test.IsTest = true;
    return Test;
  }
  if (!E->is(Kind::Label) || E->Text.empty() || dictionaryIn(E->operand()))
    return std::nullopt;
  if (E->has(NamesStart))
    return namedItem(E->Text, Item::Rule);
  // A token that has just one text is best known by that.
  if (Fixed && (Words.isRuleName(E->Text) ||
                toLower(E->Text) == toLower(quote(Fixed->Text))))
    return literalItem(*Fixed);
  Item Token = namedItem(E->Text);
  Token.IsEndOfInput = E->operand()->is(Kind::Not);
  return Token;
}

Expectations::Expectations(const Module &M, const FactTable &Table)
    : M(M), Table(Table), Words(M, Table), ItemOf(M.numExprs()),
      KeyOf(M.numExprs()) {
  struct Mention {
    Item Named;
    std::uint32_t Rank = UINT32_MAX;
    ExprList Uses;
  };
  std::map<std::string, Mention> Mentions;
  std::unordered_map<std::string_view, std::uint32_t> Literals;
  std::unordered_map<RuleId, std::uint32_t> Calls;
  auto Add = [&](Item Made, ExprRef E) -> Mention & {
    Mention &Known = Mentions.try_emplace(Made.Spelling, Made).first->second;
    Known.Named.HasBoundary |= Made.HasBoundary;
    Known.Named.First |= Table.known(E).Consume;
    if (E->Range.File)
      Known.Rank = std::min(Known.Rank, E->Range.Begin);
    return Known;
  };
  auto Visit = [&](ExprRef E) {
    KeyOf[E->Id] = E->Id;
    if (E->is(Kind::Literal))
      KeyOf[E->Id] = Literals.try_emplace(E->Text, E->Id).first->second;
    if (E->is(Kind::Call)) {
      KeyOf[E->Id] = Calls.try_emplace(E->Index, E->Id).first->second;
      // A rule with a name for messages ranks by its first use, as tokens do.
      if (ExprRef Body = M.Rules[E->Index].Body; Body->has(NamesStart))
        Add(namedItem(Body->Text, Item::Rule), E);
    }
    if (std::optional<Item> Made = makeItem(E)) {
      Made->IsLayout = Words.isLayout(E);
      Mention &Known = Add(*std::move(Made), E);
      Known.Uses.push_back(E);
      // The clue of a back-reference names the action inside its label.
      if (E->is(Kind::Label) && E->operand()->op() &&
          E->operand()->op()->Is.MatchesOperand)
        Known.Uses.push_back(E->operand());
    }
    ExprList Bounded;
    if (ExprRef Dictionary = dictionaryIn(E))
      Bounded = Dictionary->Ops.vec();
    for (std::size_t I = 1; E->is(Kind::Sequence) && I < E->Ops.size(); ++I)
      if (Words.isBoundary(E->Ops[I - 1], std::span(E->Ops).subspan(I)))
        Bounded.push_back(E->Ops[I - 1]);
    for (ExprRef Word : Bounded)
      if (const FixedText *Fixed = Words.fixedText(Word))
        Add(literalItem(*Fixed), Word).Named.HasBoundary = true;
  };
  for (const Rule &R : M.Rules)
    forEach(R.Body, Visit);

  std::vector<Mention *> Ranked;
  for (auto &Entry : Mentions)
    Ranked.push_back(&Entry.second);
  std::ranges::stable_sort(Ranked, {}, &Mention::Rank);
  All.reserve(Ranked.size());
  for (Mention *Each : Ranked) {
    const Item &Kept = All.emplace_back(std::move(Each->Named));
    for (ExprRef Use : Each->Uses)
      ItemOf[Use->Id] = &Kept;
    if (Kept.isKeyword())
      Keywords.push_back(&Kept);
  }
}

//===--- The search -------------------------------------------------------===//

/// One call of find(). It keeps lists of work and does not recurse, as a chain
/// of rules may be longer than the stack of the caller allows.
class Expectations::Search {
public:
  Search(const Expectations &Known, const Sightings &Seen)
      : Known(Known), M(Known.M), Table(Known.Table), Seen(Seen),
        IsReached(M.numExprs()), IsCovered(M.numExprs()) {}
  Fits run(bool WithWays);

private:
  /// Bit sets over Expectations::All.
  using ItemSet = std::vector<bool>;
  /// What some expressions start with, outside and inside of the rules that
  /// have names for messages; and the rules that they start by calling.
  struct Starts {
    ItemSet Outside, Inside;
    std::vector<bool> Rules;
  };

  std::size_t indexOf(const Item *I) const { return I - Known.All.data(); }
  bool isReached(ExprRef E) const { return IsReached[Known.KeyOf[E->Id]]; }
  void addParts(ExprRef E, ExprList &Parts) const;
  Starts collect(const ExprList &From);
  void list(const Starts &Found);
  std::vector<std::pair<ExprRef, bool>>
      findRoots(std::span<const std::uint32_t>);
  void dropLayout(std::span<const std::pair<ExprRef, bool>> Roots);
  void addWays(std::vector<std::pair<ExprRef, bool>> Work);
  void addRestOfTokens();
  void showReferences();

  const Expectations &Known;
  const Module &M;
  const FactTable &Table;
  const Sightings &Seen;
  /// By key, whether a pinned probe shows that it was tried here.
  std::vector<bool> IsReached;
  /// By key, whether it is the start of what another probe expects.
  std::vector<bool> IsCovered;
  Fits Out;
};

/// Adds the parts of \p E that were tried where it starts.
void Expectations::Search::addParts(ExprRef E, ExprList &Parts) const {
  if (const Item *Own = Known.ItemOf[E->Id];
      (Own && Own->Kind != Item::Rule) || Known.Words.isLayout(E))
    return;
  switch (E->K) {
  case Kind::Label:
    if (ExprRef Dictionary = Known.dictionaryIn(E->operand());
        Dictionary && !E->Text.empty())
      Parts.push_back(Dictionary);
    else if (E->has(NamesStart) || (E->Ops.size() == 2 && E->Text.empty()))
      Parts.push_back(E->operand());
    break;
  case Kind::Sequence: {
    bool IsConditional = false;
    for (std::span Rest(E->Ops); !Rest.empty(); Rest = Rest.subspan(1)) {
      const Facts &F = Table.known(Rest[0]);
      if (startsNarrowedClass(Rest))
        continue;
      // Whether a lookahead let the parse go on, only a probe can tell.
      if (IsConditional && !isSilent(Rest[0], F) && !isReached(Rest[0]))
        break;
      Parts.push_back(Rest[0]);
      if (!F.Nullable)
        break;
      IsConditional |= !F.AlwaysNullable;
    }
    break;
  }
  case Kind::And:
    if (isReached(E->operand()))
      Parts.push_back(E->operand());
    break;
  case Kind::Call:
    Parts.push_back(M.Rules[E->Index].Body);
    break;
  case Kind::Not:
  case Kind::Flow:
    break;
  default:
    Parts.insert(Parts.end(), E->Ops.begin(), E->Ops.end());
    break;
  }
}

/// What \p From start with, outside and inside of rules with names for
/// messages.
Expectations::Search::Starts
Expectations::Search::collect(const ExprList &From) {
  Starts Found{ItemSet(Known.All.size()), ItemSet(Known.All.size()),
               std::vector<bool>(M.Rules.size())};
  ExprList Work = From, Named;
  for (ItemSet *Set : {&Found.Outside, &Found.Inside}) {
    std::vector<bool> IsVisited(M.Rules.size());
    while (!Work.empty()) {
      ExprRef E = Work.back();
      Work.pop_back();
      const Item *Own = Known.ItemOf[E->Id];
      if (Own)
        (*Set)[indexOf(Own)] = true;
      if (ExprRef Use = Own ? withoutWrappers(E) : E;
          Use->is(Kind::Call) && !Known.Words.isLayout(Use))
        Found.Rules[Use->Index] = true;
      if (E->is(Kind::Call) && IsVisited[E->Index])
        continue;
      if (E->is(Kind::Call))
        IsVisited[E->Index] = true;
      ExprList &To = Own && Set == &Found.Outside ? Named : Work;
      std::size_t First = To.size();
      addParts(E, To);
      for (ExprRef Part : std::span(To).subspan(First))
        IsCovered[Known.KeyOf[Part->Id]] = true;
    }
    Work.swap(Named);
  }
  return Found;
}

// In `Term "an operand" = '-'? Atom`, the probe before Atom may be reached
// where Term starts, but the name of Term has already said that.
void Expectations::Search::list(const Starts &Found) {
  Items Tests, Summaries;
  for (const Item &Each : Known.All) {
    bool IsOutside = Found.Outside[indexOf(&Each)],
         IsInside = Found.Inside[indexOf(&Each)];
    if (IsOutside && !IsInside)
      (Each.IsTest ? Tests : Out.Listed).push_back(&Each);
    else if (IsInside && Each.Kind == Item::Literal && !Each.IsLayout)
      Out.Within.push_back(&Each);
    if (IsOutside && Each.Kind == Item::Rule)
      Summaries.push_back(&Each);
  }
  // Rules that are left recursive stand for themselves, or for each other.
  if (!std::ranges::count(Out.Listed, Item::Rule, &Item::Kind)) {
    Out.Listed.insert(Out.Listed.end(), Summaries.begin(), Summaries.end());
    std::ranges::sort(Out.Listed);
  }
  // A test of state means little to the input's author, so it is a last resort.
  if (Out.Listed.empty())
    Out.Listed = std::move(Tests);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    if (Found.Rules[Id])
      Out.Rules.push_back(Id);
}

/// The expressions of the probes that no other covers, and whether each has to
/// match.
std::vector<std::pair<ExprRef, bool>>
Expectations::Search::findRoots(std::span<const std::uint32_t> Here) {
  // In `Sum <- Atom (_ '+' _ Atom)*`, it is the probe before the space that
  // knows the '+' to be optional.
  std::vector<std::uint32_t> Probes(Here.begin(), Here.end());
  ExprList Earlier;
  for (std::uint32_t Index : Seen.Before)
    if (const Expectation &Probe = Seen.Probes[Index];
        Probe.Token.empty() && Table.known(Probe.Next).Consume[' '] &&
        !Known.Words.isLayout(Probe.Next) &&
        (Probe.Role == Expectation::Inner ||
         Probe.Role == Expectation::Round)) {
      Probes.push_back(Index);
      Earlier.push_back(Probe.Next);
    }
  if (!Earlier.empty())
    collect(Earlier);

  std::vector<std::pair<ExprRef, bool>> Roots;
  for (std::uint32_t Index : Probes)
    if (const Expectation &Probe = Seen.Probes[Index];
        Probe.Role == Expectation::Inner ||
        !IsCovered[Known.KeyOf[Probe.Next->Id]])
      Roots.emplace_back(Probe.Next,
                         Probe.Role != Expectation::Round &&
                             !Table.known(Probe.Next).AlwaysNullable);
  return Roots;
}

/// Layout is listed only where it is all that fits, or all that is required.
void Expectations::Search::dropLayout(
    std::span<const std::pair<ExprRef, bool>> Roots) {
  bool NeedsLayout = false, NeedsMore = false;
  for (auto [E, IsRequired] : Roots)
    (Known.Words.isLayout(E) ? NeedsLayout : NeedsMore) |= IsRequired;
  if ((NeedsMore || !NeedsLayout) &&
      !std::ranges::all_of(Out.Listed, &Item::IsLayout))
    std::erase_if(Out.Listed, [](const Item *I) { return I->IsLayout; });
}

/// Groups the listed items by the outermost rule that starts with them, so that
/// a summary can say "Statement" in place of forty keywords. \p Work holds the
/// roots.
void Expectations::Search::addWays(std::vector<std::pair<ExprRef, bool>> Work) {
  // Each rule takes a search of its own, so there is a bound on their number.
  constexpr std::size_t MaxRules = 200;
  std::map<RuleId, bool> Rules;
  std::map<const Item *, bool> Singles;
  std::map<RuleId, ExprRef> Calls;
  std::vector<bool> IsVisited(2 * M.Rules.size());
  for (ExprList Parts; !Work.empty(); Parts.clear()) {
    auto [E, IsRequired] = Work.back();
    Work.pop_back();
    IsRequired &= !Table.known(E).AlwaysNullable;
    if (const Item *Own = Known.ItemOf[E->Id]) {
      Singles[Own] |= IsRequired;
      continue;
    }
    if (E->is(Kind::Call)) {
      // A rule that may be empty is a list or an option, and names nothing.
      if (const Rule &R = M.Rules[E->Index];
          R.IsSource && !R.HasParameters && !Table.known(E).AlwaysNullable) {
        Rules[E->Index] |= IsRequired;
        Calls[E->Index] = E;
        continue;
      }
      if (IsVisited[2 * E->Index + IsRequired])
        continue;
      IsVisited[2 * E->Index + IsRequired] = true;
    }
    addParts(E, Parts);
    for (ExprRef Part : Parts)
      Work.emplace_back(Part, IsRequired);
  }

  for (auto [Single, IsRequired] : Singles)
    if (std::ranges::binary_search(Out.Listed, Single))
      Out.Ways.push_back({{}, {Single}, IsRequired});
  if (Rules.size() > MaxRules)
    return;
  for (auto [Id, IsRequired] : Rules) {
    std::string_view Name = M.Rules[Id].Name;
    if (std::size_t Start = Name.find_first_not_of('_'); Start != Name.npos)
      Name.remove_prefix(Start);
    Fits::Way Way{Name, {}, IsRequired};
    ItemSet Found = collect({Calls[Id]}).Outside;
    std::ranges::copy_if(Out.Listed, std::back_inserter(Way.Starts),
                         [&](const Item *I) { return Found[indexOf(I)]; });
    if (!Way.Starts.empty())
      Out.Ways.push_back(std::move(Way));
  }
}

/// For a failure inside a token, whose parts messages do not name.
void Expectations::Search::addRestOfTokens() {
  std::vector<std::string> Names;
  for (std::uint32_t Index : Seen.Here)
    Names.push_back("the rest of " + Seen.Probes[Index].Token);
  std::ranges::sort(Names);
  Names.erase(std::ranges::unique(Names).begin(), Names.end());
  for (const std::string &Name : Names)
    Out.Listed.push_back(&Out.Made.emplace_back(namedItem(Name)));
}

/// Puts the text that each back-reference wanted in place of its name.
void Expectations::Search::showReferences() {
  std::map<const Item *, Items> Texts;
  Items Shown;
  for (const Clue *Each : Seen.References) {
    const Expectation &Probe = Seen.Probes[Each->Probe];
    const Item *Name = Known.ItemOf[Probe.Next->Id];
    bool IsListed = std::ranges::count(Out.Listed, Name);
    if (Each->Text.empty() || (!IsListed && !Out.IsInToken))
      continue;
    Item Wanted = literalItem({Each->Text, false, /*HasBoundary=*/true});
    auto Same = std::ranges::find(Out.Made, Wanted.Spelling, &Item::Spelling);
    const Item *Text =
        Same != Out.Made.end() ? &*Same : &Out.Made.emplace_back(Wanted);
    (IsListed ? Texts[Name] : Shown).push_back(Text);
  }
  if (Texts.empty() && Shown.empty())
    return;
  auto Replace = [&](Items &List, Items Result) {
    for (const Item *Old : List)
      for (const Item *New : Texts.contains(Old) ? Texts[Old] : Items{Old})
        if (!std::ranges::count(Result, New->Spelling, &Item::Spelling))
          Result.push_back(New);
    List = std::move(Result);
  };
  Shown.erase(std::ranges::unique(Shown).begin(), Shown.end());
  Replace(Out.Listed, Shown);
  for (Fits::Way &Way : Out.Ways)
    Replace(Way.Starts, {});
}

Fits Expectations::Search::run(bool WithWays) {
  auto Select = [&](auto Counts) {
    std::vector<std::uint32_t> Some;
    std::ranges::copy_if(
        Seen.Here, std::back_inserter(Some),
        [&](std::uint32_t I) { return Counts(Seen.Probes[I]); });
    return Some;
  };
  // A token could often go on where it ends, which is seldom the mistake.
  auto Here = Select([](const Expectation &N) { return N.Token.empty(); });
  Out.IsInToken = Here.empty() && !Seen.Here.empty();
  if (Out.IsInToken)
    Here = Select([](const Expectation &N) { return N.IsInferred; });

  ExprList Tried;
  for (std::uint32_t Index : Here) {
    const Expectation &Probe = Seen.Probes[Index];
    Tried.push_back(Probe.Next);
    if (Probe.Role == Expectation::Conditional)
      IsReached[Known.KeyOf[Probe.Next->Id]] = true;
  }
  if (Here.empty()) {
    addRestOfTokens();
  } else {
    list(collect(Tried));
    bool HasLayout = std::ranges::any_of(Out.Listed, &Item::IsLayout);
    if (HasLayout || (WithWays && isLong(Out.Listed))) {
      std::vector<std::pair<ExprRef, bool>> Roots = findRoots(Here);
      dropLayout(Roots);
      if (WithWays && isLong(Out.Listed))
        addWays(std::move(Roots));
    }
  }
  showReferences();
  return std::move(Out);
}

Fits Expectations::find(const Sightings &Seen, bool WithWays) const {
  return Search(*this, Seen).run(WithWays);
}
