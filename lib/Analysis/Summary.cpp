//===- Summary.cpp - A long list of expectations, in brief ----------------===//
//
// After `f(a` in a real language, hundreds of things could come next, and the
// one that was left out is `)`. So a long list is put in this order, and cut
// short from its end:
//
//   1. the closers, terminators and keywords that are required
//   2. closers, terminators and separators that are optional, and the tokens
//      and rules that are required
//   3. "an operator", for all the signs that would go on with an expression
//   4. the other optional ways to go on, by their rule or as "a keyword"
//
// A parser that backs up requires many things on its way, such as the `->` of a
// lambda after any name. Those are nearly always signs, so beside a closer, or
// where several are required, signs count as operators.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Summary.h"
#include "Support/Text.h"

#include <set>

using namespace metajit;
using namespace metajit::analysis;

/// A list of up to so many items and bytes is shown as it is.
constexpr std::size_t MaxShort = 8, MaxWidth = 90;
/// So few items say more than the name of their rule.
constexpr std::size_t Few = 3;

bool analysis::isLong(const Items &Listed) {
  std::size_t Width = 0;
  for (const Item *Each : Listed)
    Width += Each->Spelling.size() + 2;
  return Listed.size() > MaxShort || (Listed.size() > Few && Width > MaxWidth);
}

static bool isOneOf(const Item *I,
                    std::initializer_list<std::string_view> Texts) {
  return I->Kind == Item::Literal && std::ranges::count(Texts, I->Text);
}

static bool isSign(const Item *I) {
  return I->Kind == Item::Literal && !isWordByte(I->Text[0]) &&
         !isSpace(I->Text[0]);
}

/// Whether \p I is a sign, or a token that starts with nothing but the signs of
/// operators.
static bool isOperator(const Item *I) {
  static const ByteSet Signs = CharSet::of("!%&*+-/<=>?@^|~#:").asBytes();
  return isSign(I) || (I->Kind == Item::Token && I->First.count() > Few &&
                       isSubset(I->First, Signs));
}

/// Whether \p I is a terminator or a closing bracket.
static bool finishes(const Item *I) {
  return isOneOf(I, {";", "\n"}) ||
         (isSign(I) &&
          std::string_view(")]}").find(I->Text.back()) !=
              std::string_view::npos &&
          I->Text.find_first_of("([{") == std::string::npos);
}

/// Whether \p Signs are more than the brackets and dots that follow a name.
static bool areOperators(const Items &Signs) {
  return Signs.size() > Few && std::ranges::any_of(Signs, [](const Item *I) {
           return isOneOf(I, {"+", "-", "*", "==", "+=", "&&", "||"});
         });
}

namespace {
class Summary {
public:
  explicit Summary(const Fits &Fitting);
  std::string run();

private:
  struct Entry {
    std::string Text;
    /// How many items it stands for.
    std::size_t Count;
    /// It is shown however long the list is.
    bool IsVital;
  };

  /// The listed items for which \p Holds is true, and that no entry stands for
  /// yet.
  template <typename Predicate> Items unsaid(Predicate Holds) const {
    Items Found;
    std::ranges::copy_if(Listed, std::back_inserter(Found), [&](const Item *I) {
      return !Said.contains(I) && Holds(I);
    });
    return Found;
  }
  /// These add an entry for each item, and one entry for them all.
  void say(const Items &Each, bool IsVital = false);
  void sayAs(std::string_view Name, const Items &All, bool IsVital = false);
  void sayRules(bool Required, std::size_t Most);
  void sayRequired();
  void sayOptional();
  std::string join();

  const Items &Listed;
  /// The rules with more than a few items, the largest first.
  std::vector<const Fits::Way *> Rules;
  /// The items that must come, by themselves or as one of a few.
  std::set<const Item *> Required;
  /// Those that only start a long rule, as `;` starts a statement.
  std::set<const Item *> Buried;
  std::set<const Item *> Said;
  std::vector<Entry> Entries;
};
} // namespace

Summary::Summary(const Fits &Fitting) : Listed(Fitting.Listed) {
  std::set<const Item *> Exposed;
  for (const Fits::Way &Way : Fitting.Ways) {
    Items Signs;
    std::ranges::copy_if(Way.Starts, std::back_inserter(Signs), isSign);
    // A rule whose items are mostly signs is left to "an operator".
    bool IsOperator = Way.Starts.size() < Listed.size() &&
                      areOperators(Signs) &&
                      Signs.size() * 3 >= Way.Starts.size() * 2;
    if (Way.Starts.size() > Few && !IsOperator)
      Rules.push_back(&Way);
    else if (Way.IsRequired && !IsOperator)
      Required.insert(Way.Starts.begin(), Way.Starts.end());
    (Way.Starts.size() > MaxShort && !IsOperator ? Buried : Exposed)
        .insert(Way.Starts.begin(), Way.Starts.end());
  }
  for (const Item *Each : Exposed)
    Buried.erase(Each);
  std::ranges::stable_sort(Rules, std::greater(), [](const Fits::Way *Way) {
    return std::pair(Way->Starts.size(), Way->IsRequired);
  });
}

void Summary::say(const Items &Each, bool IsVital) {
  for (const Item *I : Each)
    sayAs(I->Spelling, {I}, IsVital);
}

void Summary::sayAs(std::string_view Name, const Items &All, bool IsVital) {
  std::size_t Before = Said.size();
  Said.insert(All.begin(), All.end());
  if (Said.size() > Before)
    Entries.push_back({std::string(Name), Said.size() - Before, IsVital});
}

/// Names up to \p Most rules, each only if most of its items are still unsaid.
void Summary::sayRules(bool AreRequired, std::size_t Most) {
  for (const Fits::Way *Way : Rules) {
    auto IsNew = [this](const Item *I) { return !Said.contains(I); };
    if (Most && Way->IsRequired == AreRequired &&
        std::size_t(std::ranges::count_if(Way->Starts, IsNew)) * 2 >
            Way->Starts.size()) {
      sayAs(Way->Rule, Way->Starts);
      --Most;
    }
  }
}

/// Steps 1 and 2.
void Summary::sayRequired() {
  auto IsRequired = [this](const Item *I) {
    return Required.contains(I) && !I->IsEndOfInput;
  };
  say(unsaid([&](const Item *I) { return IsRequired(I) && finishes(I); }),
      /*IsVital=*/true);
  bool IsFinished = !Entries.empty();
  // A rule that must come says more than the few items that it shares.
  std::set<const Item *> InRules;
  for (const Fits::Way *Way : Rules)
    if (Way->IsRequired)
      InRules.insert(Way->Starts.begin(), Way->Starts.end());
  auto IsLone = [&](const Item *I) {
    return IsRequired(I) && !InRules.contains(I);
  };
  Items Words = unsaid([&](const Item *I) {
    return IsLone(I) && (I->isKeyword() || isOneOf(I, {"{"}));
  });
  // Beside a closer, many keywords are operators that have a rule each.
  if (!IsFinished || Words.size() < Few)
    say(Words);
  Items Signs = unsaid([&](const Item *I) { return IsLone(I) && isSign(I); });
  if (IsFinished || Signs.size() >= Few)
    std::erase_if(Signs,
                  [&](const Item *I) { return IsFinished || I->Text != ":"; });
  say(Signs);

  say(unsaid([&](const Item *I) {
        return !Buried.contains(I) && (finishes(I) || isOneOf(I, {","}));
      }),
      /*IsVital=*/true);
  if (!IsFinished)
    say(unsaid([&](const Item *I) { return IsLone(I) && !isOperator(I); }));
  sayRules(true, Few);
}

/// Steps 3 and 4.
void Summary::sayOptional() {
  // A sign that only starts a phrase, as `-` does, is not between operands.
  if (areOperators(unsaid(
          [&](const Item *I) { return isSign(I) && !Buried.contains(I); })))
    sayAs("an operator", unsaid(isOperator), /*IsVital=*/true);
  say(unsaid([](const Item *I) { return I->Kind == Item::Rule; }));

  // The names of a few rules, if they say all that is left; else "a keyword".
  auto IsLeft = [](const Item *I) { return !I->IsEndOfInput; };
  std::pair Saved(Said, Entries);
  sayRules(false, 2);
  if (unsaid(IsLeft).size() > Few && !Saved.second.empty()) {
    std::tie(Said, Entries) = Saved;
    std::erase_if(Rules, [](const Fits::Way *Way) {
      return std::ranges::all_of(Way->Starts, &Item::isKeyword);
    });
    sayRules(false, 1);
    Items Words = unsaid(std::mem_fn(&Item::isKeyword));
    say(unsaid([&](const Item *I) { return IsLeft(I) && !I->isKeyword(); }));
    if (Words.size() > Few)
      sayAs("a keyword", Words, /*IsVital=*/true);
  }
  say(unsaid(IsLeft));
  say(unsaid(std::mem_fn(&Item::IsEndOfInput)), /*IsVital=*/true);
}

/// The entries as one phrase. Those that do not fit, and are not vital, become
/// "one of N more".
std::string Summary::join() {
  constexpr std::size_t MaxEntries = 7, Tail = sizeof " or one of 1000 more";
  std::size_t Width = 0, Count = 0, NumLeft = 0;
  auto Add = [&](const Entry &E) {
    Width += E.Text.size() + 2;
    ++Count;
  };
  for (const Entry &E : Entries)
    if (E.IsVital)
      Add(E);
  // "one of 1 more" would be no shorter than that one, so it is shown.
  std::size_t Cut = 0;
  for (; Cut < Entries.size(); ++Cut) {
    const Entry &E = Entries[Cut];
    if (E.IsVital)
      continue;
    if (Cut && (Count >= MaxEntries || Width + E.Text.size() > MaxWidth - Tail))
      break;
    Add(E);
  }
  auto Rest = std::span(Entries).subspan(Cut);
  bool HasRest = std::ranges::count(Rest, false, &Entry::IsVital) > 1;
  std::vector<std::string> Shown;
  for (const Entry &E : Entries) {
    if (HasRest && !E.IsVital && &E >= Rest.data())
      NumLeft += E.Count;
    else
      Shown.push_back(E.Text);
  }
  if (NumLeft)
    Shown.push_back("one of " + std::to_string(NumLeft) + " more");
  return joinAlternatives(Shown);
}

std::string Summary::run() {
  // One rule that starts with all of the items says it all, unless a closer is
  // required.
  if (!Rules.empty() && Rules[0]->Starts.size() == Listed.size() &&
      unsaid([this](const Item *I) {
        return Required.contains(I) && finishes(I);
      }).empty())
    return std::string(Rules[0]->Rule);
  sayRequired();
  sayOptional();
  return join();
}

std::string analysis::summarize(const Fits &Fitting) {
  if (isLong(Fitting.Listed))
    return Summary(Fitting).run();
  std::vector<std::string> Names;
  for (const Item *Each : Fitting.Listed)
    Names.push_back(Each->Spelling);
  return joinAlternatives(Names);
}
