//===- Ambiguity.cpp - Reporting two derivations of a sentence ------------===//

#include "Classic/Paired/Ambiguity.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::paired;

static std::string place(Machine &M, const char *Pos) {
  Location At = M.locate(Pos);
  return std::to_string(At.Line) + ':' + std::to_string(At.Column);
}

/// The tokens from set \p From to set \p To reduce by each of \p Rules.
[[noreturn]] static void report(const Ambiguity &In, std::size_t From,
                                std::size_t To, std::vector<RuleId> Rules,
                                const std::string &Detail = {}) {
  const char *Start = In.Items.token(From).data();
  std::string Span = "the empty text here";
  if (From != To) {
    std::string_view Text(Start, In.Items.token(To - 1).end());
    const char *Last = &Text.back();
    while (!In.M.job().Loaded.Bytes && isContinuation(*Last))
      --Last;
    Span = quote(Text) + " (" + place(In.M, Start) + " to " +
           place(In.M, Last) + ')';
  }

  constexpr std::size_t MaxListed = 8;
  std::ranges::sort(Rules);
  Rules.resize(std::min(Rules.size(), MaxListed));
  std::vector<std::string> Ways;
  Diagnostics Notes;
  for (RuleId Id : Rules) {
    Ways.push_back("by rule " + std::to_string(Id));
    Notes.push_back(In.P.noteRule(Id));
  }
  In.M.fail(Start,
            "the input is ambiguous: " + Span + " reduces to " +
                quote(In.P.Symbols[In.P.Rules[Rules[0]].Left].Name) + ' ' +
                joinAlternatives(Ways) + Detail,
            std::move(Notes));
}

/// The nonterminal that \p Found has derived, if it is finished.
static SymbolId resultOf(const Pair &P, const Chart::Item &Found) {
  const Dot &At = P.Dots[Found.DotId];
  return At.Next == NoSymbol ? P.Rules[At.Of].Left : NoSymbol;
}

void Ambiguity::reportRivals(Chart::ItemId Whole) const {
  std::size_t From = Items[Whole].Origin, To = Items.setOf(Whole);
  std::vector<RuleId> Rules;
  for (const Chart::Item &Other : Items.items(To))
    if (Other.Origin == From && resultOf(P, Other) == resultOf(P, Items[Whole]))
      Rules.push_back(P.Dots[Other.DotId].Of);
  report(*this, From, To, std::move(Rules));
}

void Ambiguity::reportSplit(Chart::ItemId Whole, Chart::ItemId Split) const {
  std::uint32_t Before = Items[Split].DotId - 1, From = Items[Split].Origin;
  auto [By, Over] = P.Dots[Before];
  std::size_t End = Items.setOf(Split);
  // The first two sets in which that symbol may start.
  std::size_t First = End, Second = End;
  for (const Chart::Item &Child : Items.items(End)) {
    if (resultOf(P, Child) != Over || Child.Origin == First ||
        Child.Origin >= Second)
      continue;
    for (const Chart::Waiter &W : Items.waiters(Child.Origin, Over))
      if (Items[W.Id].DotId == Before && Items[W.Id].Origin == From) {
        Second = std::max<std::size_t>(First, Child.Origin);
        First = std::min<std::size_t>(First, Child.Origin);
      }
  }
  report(*this, From, Items.setOf(Whole), {By},
         " in two ways, as its symbol " +
             std::to_string(Before - P.Rules[By].FirstDot + 1) + ", " +
             quote(P.Symbols[Over].Name) + ", may start at " +
             place(M, Items.token(First).data()) + " or at " +
             place(M, Items.token(Second).data()));
}

void Ambiguity::reportEmpty(SymbolId Empty, std::size_t Set) const {
  report(*this, Set, Set, P.Symbols[Empty].EmptyRules);
}
