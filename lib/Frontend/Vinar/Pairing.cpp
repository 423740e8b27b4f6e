//===- Pairing.cpp - Which word is the image of which ---------------------===//
//
// A pair of grammars is well-translatable, in the paper's term, if each source
// nonterminal has one image, and the two right parts of each pair of rules have
// the same nonterminals up to their order. The same goes for the terminals that
// are declared principal. We check that, and link each word of a target rule to
// the source word that it translates. In
//
//   d ::= n '/' n  =>  D ::= N.2 '.' N;
//
// `N.2` takes the second n, and the plain N takes the first one that is left.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/Pairing.h"
#include "Frontend/Common/Scanner.h"
#include "Support/Text.h"

#include <map>
#include <set>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::vinar;
using paired::Symbol;

/// The paper's mapping τ of nonterminals and principal terminals, by spelling.
using Images = std::map<std::string, const Word *>;

static constexpr std::string_view NotTranslatable =
    "the grammars are not well-translatable";

static Images findImages(const Syntax &Grammar, std::string_view Direction) {
  Images Found;
  auto Add = [&](const Word &Of, const Word &Image) {
    const Word &First = *Found.emplace(Of.spelling(), &Image).first->second;
    if (First.spelling() != Image.spelling())
      throw LoadError(Diagnostics{
          Image.Range.diagnose(std::string(NotTranslatable) +
                               std::string(Direction) + ": " + quote(Of.Text) +
                               " has two images, " + quote(First.Text) +
                               " and " + quote(Image.Text)),
          First.Range.diagnose("the first is given here", Severity::Note)});
  };
  for (const auto &[Terminal, Image] : Grammar.Principals)
    Add(Terminal, Image);
  for (const PairedRule &R : Grammar.Rules)
    Add(R.From.Left, R.To.Left);
  return Found;
}

/// A word in a message. A literal brings its own quotes.
static std::string mention(const Word &W) {
  return W.isLiteral() ? W.spelling() : quote(W.spelling());
}

static const Word &imageOf(const Word &Of, const Images &Known) {
  if (Of.Kind == Symbol::Class)
    return Of;
  if (auto At = Known.find(Of.spelling()); At != Known.end())
    return *At->second;
  std::vector<std::string> Names;
  for (const auto &[Name, Image] : Known)
    if (!Image->isLiteral())
      Names.push_back(Name);
  failUndefined(Of.Range, Of.Text, Names);
}

[[noreturn]] static void failPermutation(const Word &At,
                                         const std::string &Why) {
  throw LoadError(
      At.Range, std::string(NotTranslatable) + ": " + Why + "; the " +
                    (At.isLiteral() ? "principal terminals" : "nonterminals") +
                    " of the two right parts "
                    "must be a permutation of each other");
}

static void link(PairedRule &R, const Images &Known) {
  std::vector<Word> &Source = R.From.Right;
  struct Occurrences {
    std::vector<std::uint32_t> Links;
    std::size_t NumPassed = 0;
  };
  std::map<std::string, Occurrences> ByImage;
  for (std::uint32_t I = 0; I < Source.size(); ++I)
    if (Source[I].isPaired())
      ByImage[imageOf(Source[I], Known).spelling()].Links.push_back(
          Source[I].Link = I);

  // Words with no number take, in order, what those with one leave.
  std::vector<bool> IsTaken(Source.size());
  for (bool Numbered : {true, false})
    for (Word &W : R.To.Right) {
      if (!W.isPaired() || (W.Number != 0) != Numbered)
        continue;
      std::string Written =
          W.isLiteral() ? printable(W.Range.text()) : quote(W.Range.text());
      auto &[Links, NumPassed] = ByImage[W.spelling()];
      while (!Numbered && NumPassed < Links.size() && IsTaken[Links[NumPassed]])
        ++NumPassed;
      std::size_t Index = Numbered ? W.Number - 1 : NumPassed;
      if (Index >= Links.size())
        failPermutation(W, Written + " is the image of " +
                               (Links.empty() ? "no" : "no further") +
                               " symbol of the source rule");
      if (IsTaken[W.Link = Links[Index]])
        failPermutation(W, Written + " is used twice");
      IsTaken[W.Link] = true;
    }

  for (const Word &W : Source)
    if (W.isPaired() && !IsTaken[W.Link])
      failPermutation(W, "the target rule has no " +
                             mention(imageOf(W, Known)) + " for this " +
                             mention(W));
}

static void markPrincipals(Syntax &Grammar) {
  std::set<std::string> Sources, Targets;
  for (const auto &[Terminal, Image] : Grammar.Principals) {
    Sources.insert(Terminal.spelling());
    Targets.insert(Image.spelling());
  }
  for (PairedRule &R : Grammar.Rules) {
    for (Word &W : R.From.Right)
      W.IsPrincipal = Sources.contains(W.spelling());
    for (Word &W : R.To.Right) {
      W.IsPrincipal = Targets.contains(W.spelling());
      if (W.Number && !W.isPaired())
        throw LoadError(W.Range, "only the image of a principal terminal can "
                                 "be numbered; name it in .PRINCIPAL");
    }
  }
}

void vinar::pairUp(Syntax &Grammar) {
  markPrincipals(Grammar);
  Images Known = findImages(Grammar, "");
  for (PairedRule &R : Grammar.Rules)
    link(R, Known);
  imageOf(Grammar.Start, Known);
}

/// \p Words, without the white space at the ends of their literals.
static std::vector<Word> withoutLayout(std::vector<Word> Words) {
  constexpr std::string_view Space = " \t\r\n";
  for (Word &W : Words) {
    W.Text.erase(0, W.Text.find_first_not_of(Space));
    W.Text.erase(W.Text.find_last_not_of(Space) + 1);
  }
  std::erase_if(Words, [](const Word &W) { return W.Text.empty(); });
  return Words;
}

/// Whether the white space in the source rules must be kept. It must if it is a
/// principal terminal, or all that some rule reads, or all that tells one rule
/// from another.
static bool needsLayout(const Syntax &Grammar) {
  for (const auto &[Terminal, Image] : Grammar.Principals)
    if (withoutLayout({Terminal}).empty())
      return true;
  std::set<std::vector<std::pair<int, std::string>>> Seen;
  for (const PairedRule &R : Grammar.Rules) {
    std::vector<std::pair<int, std::string>> Key{
        {Symbol::Nonterminal, R.From.Left.Text}};
    for (const Word &W : withoutLayout(R.From.Right))
      Key.emplace_back(W.Kind, W.Text);
    bool ReadsNothing =
        Key.size() == 1 || (Key.size() == 2 && Key[0] == Key[1]);
    if ((ReadsNothing && Key.size() <= R.From.Right.size()) ||
        !Seen.insert(std::move(Key)).second)
      return true;
  }
  return false;
}

void vinar::reverse(Syntax &Grammar) {
  Grammar.Start = Word(imageOf(Grammar.Start, findImages(Grammar, "")));
  for (PairedRule &R : Grammar.Rules)
    std::swap(R.From, R.To);
  for (auto &[Terminal, Image] : Grammar.Principals)
    std::swap(Terminal, Image);
  findImages(Grammar, " in reverse");
  // The target's spaces were written to lay out output, not to be demanded.
  if (!needsLayout(Grammar))
    for (PairedRule &R : Grammar.Rules)
      R.From.Right = withoutLayout(std::move(R.From.Right));
}

void vinar::chooseStart(Syntax &Grammar, const std::string &Name) {
  Grammar.Start = {.Text = Name, .Range = {Grammar.Start.Range.File}};
  Images Known = findImages(Grammar, "");
  auto IsImage = [&](const auto &Entry) {
    return Entry.second->spelling() == Name;
  };
  if (!Known.contains(Name) && std::ranges::count_if(Known, IsImage) == 1)
    Grammar.Start.Text = std::ranges::find_if(Known, IsImage)->first;
  imageOf(Grammar.Start, Known);
}
