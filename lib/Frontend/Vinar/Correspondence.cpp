//===- Correspondence.cpp - The paper's table construction ----------------===//
//
// In the paper's correspondence table, each paired symbol of a target rule is
// replaced by a bracket, which says where in the source rule its translation
// comes from. Brackets count from the right:
//
//   e ::= e '-' t  =>  E ::= T E 'sub'     has the image     {C1} {C3} 'sub'
//
// The paper also sorts rules into three groups by the work that they need: I
// replaces one terminal, II keeps its parts in order, and III is any other. We
// translate all three in the same way, and keep the group only for listings.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/Correspondence.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <map>

using namespace metajit;
using namespace metajit::frontend::vinar;
using namespace metajit::paired;

namespace {
class TableMaker {
public:
  Pair make(const Syntax &Grammar);

private:
  SymbolId symbolFor(const Word &W);
  void addRule(Rule R);
  Rule bracket(const PairedRule &Written);

  Pair P;
  bool NamesPrincipals = false;
  std::map<std::tuple<int, bool, std::string>, SymbolId> Ids;
};
} // namespace

SymbolId TableMaker::symbolFor(const Word &W) {
  bool IgnoreCase = W.IgnoreCase && toLower(W.Text) != toUpper(W.Text);
  auto [At, IsNew] = Ids.try_emplace(
      {W.Kind, IgnoreCase, IgnoreCase ? toLower(W.Text) : W.Text},
      P.Symbols.size());
  if (IsNew)
    P.Symbols.push_back({W.Kind, W.Text, IgnoreCase, W.Range});
  return At->second;
}

static std::string_view groupOf(const Pair &P, const Rule &R) {
  if (R.Source.size() == 1 && R.Target.size() == 1 && P.isTerminal(R.Source[0]))
    return "I";
  auto IsPaired = [](const Part &Next) {
    return Next.isBracket() || Next.IsPrincipal;
  };
  return std::ranges::all_of(R.Target, IsPaired) &&
                 std::ranges::is_sorted(R.Target, {}, &Part::Position)
             ? "II"
             : "III";
}

Rule TableMaker::bracket(const PairedRule &Written) {
  Rule R{.Left = symbolFor(Written.From.Left), .Range = Written.From.Range};
  std::map<std::uint32_t, Part> Brackets;
  for (const Word &W : Written.From.Right) {
    auto Position = static_cast<std::uint32_t>(R.Source.size());
    R.Source.push_back(symbolFor(W));
    if (W.Kind == Symbol::Nonterminal && Position &&
        &W != &Written.From.Right.back())
      R.Enclosed.push_back(R.NumPaired);
    if (W.IsPrincipal)
      Brackets[W.Link] = {.Position = Position, .IsPrincipal = true};
    else if (!W.isLiteral())
      Brackets[W.Link] = {{}, Position, R.NumPaired++};
  }
  for (const Word &W : Written.To.Right) {
    Part &Next =
        R.Target.emplace_back(W.isPaired() ? Brackets.at(W.Link) : Part());
    if (W.isLiteral())
      Next.Text = W.Text;
  }
  R.Group = groupOf(P, R);
  // Without .PRINCIPAL, a terminal is principal where group I copies it.
  if (!NamesPrincipals && R.Group == "I" &&
      R.Target[0].Text == P.Symbols[R.Source[0]].Name)
    R.Target[0].IsPrincipal = true;
  R.OnlyRenames = R.NumPaired && R.Source.size() == 1 && R.Target.size() == 1;
  return R;
}

void TableMaker::addRule(Rule R) {
  auto Id = static_cast<RuleId>(P.Rules.size());
  R.FirstDot = P.Dots.size();
  for (SymbolId Next : R.Source)
    P.Dots.push_back({Id, Next});
  P.Dots.push_back({Id, NoSymbol});
  P.Rules.push_back(std::move(R));
}

Pair TableMaker::make(const Syntax &Grammar) {
  NamesPrincipals = !Grammar.Principals.empty();
  P.Symbols.resize(EndToken + 1);
  for (const PairedRule &R : Grammar.Rules)
    for (const Word &W : R.From.Right)
      if (W.Kind != Symbol::Nonterminal)
        symbolFor(W);
  P.NumTerminals = P.Symbols.size();
  for (const PairedRule &R : Grammar.Rules) {
    SymbolId Left = symbolFor(R.From.Left);
    P.Symbols[Left].Image = R.To.Left.Text;
  }

  SymbolId Start = symbolFor(Grammar.Start);
  addRule({.Left = symbolFor({}),
           .Source = {Start},
           .Range = P.Symbols[Start].Range});
  for (const PairedRule &R : Grammar.Rules)
    addRule(bracket(R));
  return std::move(P);
}

Pair frontend::vinar::makeCorrespondence(const Syntax &Grammar) {
  return TableMaker().make(Grammar);
}

/// A bracket counts the symbols of the source rule from the right.
static std::string spellImage(const Pair &P, const Rule &R) {
  std::string Text = P.Symbols[R.Left].Image + " ::=";
  for (const Part &Next : R.Target)
    if (Next.isBracket() || Next.IsPrincipal)
      Text += " {C" + std::to_string(R.Source.size() - Next.Position) + '}';
    else
      Text += ' ' + spellLiteral(Next.Text);
  return Text;
}

std::string frontend::vinar::printCorrespondence(const Pair &P) {
  std::vector<std::array<std::string, 4>> Rows{
      {"Number", "Group", "Rule", "Bracketed image"}};
  for (RuleId Id = RootRule + 1; Id < P.Rules.size(); ++Id)
    Rows.push_back({std::to_string(Id), std::string(P.Rules[Id].Group),
                    P.spellRule(Id), spellImage(P, P.Rules[Id])});

  // One very long rule does not widen all of the others.
  constexpr std::size_t MaxWidth = 60;
  std::array<std::size_t, 3> Widths{};
  for (const auto &Row : Rows)
    for (std::size_t I = 0; I < Widths.size(); ++I)
      if (std::size_t Width = countCodePoints(Row[I]); Width <= MaxWidth)
        Widths[I] = std::max(Widths[I], Width);
  std::string Text;
  for (const auto &Row : Rows) {
    for (std::size_t I = 0; I < Widths.size(); ++I)
      Text.append(Row[I]).append(
          Widths[I] + 2 - std::min(Widths[I], countCodePoints(Row[I])), ' ');
    Text += Row.back() + '\n';
  }
  return Text;
}
