//===- Lint.cpp - Warnings about a pair of grammars -----------------------===//

#include "Frontend/Vinar/Lint.h"
#include "Frontend/Vinar/LrBuilder.h"
#include "IR/Graph.h"
#include "Support/LineIndex.h"
#include "Support/Text.h"

#include <map>

using namespace metajit;
using namespace metajit::frontend::vinar;
using namespace metajit::paired;

static void checkUseless(const Pair &P, Diagnostics &Out) {
  ir::Graph Uses(P.Symbols.size());
  for (const paired::Rule &R : P.Rules)
    for (paired::SymbolId Used : R.Source)
      Uses.addEdge(R.Left, Used);
  std::vector<bool> IsUsed = ir::reachableFrom(Uses, P.Rules[RootRule].Left);

  // There may be many, so no file is read more than once.
  std::map<const Source *, LineIndex> Lines;
  for (SymbolId Id = P.NumTerminals; Id < P.Symbols.size(); ++Id) {
    const Symbol &S = P.Symbols[Id];
    if (IsUsed[Id] && !S.Rules.empty())
      continue;
    auto [File, Begin, End] = S.Range;
    Out.push_back(Lines.try_emplace(File, File->Text)
                      .first->second.diagnose(
                          File->Name, Begin, End - Begin,
                          "the nonterminal " + quote(S.Name) +
                              (IsUsed[Id] ? " derives no sentence, so no rule "
                                            "that uses it can apply"
                                          : " is never used"),
                          Severity::Warning));
  }
}

static std::string describePrefix(const Pair &P,
                                  std::span<const SymbolId> Prefix) {
  constexpr std::size_t MaxShown = 12;
  if (Prefix.empty())
    return "at the start";
  std::string Text = Prefix.size() > MaxShown ? "after ..." : "after";
  for (SymbolId Id : Prefix.last(std::min(Prefix.size(), MaxShown)))
    Text += ' ' + P.spell(Id);
  return Text;
}

static void report(const Pair &P, const Conflict &C, Diagnostics &Out) {
  auto Reduce = [](RuleId By) {
    return By == RootRule ? "accept" : "reduce by rule " + std::to_string(By);
  };
  const Dot &Rival = P.Dots[C.Rival];
  bool Shifts = Rival.Next != NoSymbol;
  Out.push_back(P.Rules[C.Reduced].Range.diagnose(
      std::string(Shifts ? "shift" : "reduce") + "/reduce conflict: " +
          describePrefix(P, C.Prefix) + ", with " + P.describe(C.Next) +
          " next, the analysis could " + Reduce(C.Reduced) + " or " +
          (Shifts ? "go on with rule " + std::to_string(Rival.Of)
                  : Reduce(Rival.Of)) +
          "; the grammar is not LR(1), so it runs by the slower general method",
      Severity::Warning));
  if (Rival.Of != RootRule)
    Out.push_back(P.noteRule(Rival.Of, C.Rival - P.Rules[Rival.Of].FirstDot));
}

static void checkDeterminism(const Pair &P, Diagnostics &Out) {
  LrOutcome Built = buildAutomaton(P);
  if (!Built.States.empty())
    return;
  if (Built.Conflicts.empty())
    return Out.push_back(P.Rules[RootRule].Range.diagnose(
        "the grammar's LR(1) table is over the limit of its size, so it runs "
        "by the slower general method",
        Severity::Warning));
  std::vector<Conflict> Exact = findConflicts(P);
  for (const Conflict &C : Exact.empty() ? Built.Conflicts : Exact)
    report(P, C, Out);
}

Diagnostics frontend::vinar::lint(const Pair &P) {
  Diagnostics Warnings;
  checkUseless(P, Warnings);
  checkDeterminism(P, Warnings);
  return Warnings;
}
