//===- Analysis.cpp - What the source grammar derives ---------------------===//
//
// The textbook facts about a context-free grammar, each found without iterating
// over all rules until nothing changes.
//
// To find the rules that derive a sentence, or the empty one, each rule counts
// its symbols that are not yet known to do so, and is ready when that count
// reaches zero. FIRST and FOLLOW are each a graph in which one symbol's set
// includes another's. All members of a strongly connected component have the
// same set, so one pass over the components is enough, as in the method of
// DeRemer and Pennello (1982).
//
// A grammar is cyclic if a nonterminal can derive just itself, as with
// `a ::= b a` where b can be empty. Its sentences would have endless
// derivations, so it is refused.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/Analysis.h"
#include "IR/Graph.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::paired;

/// FIRST and FOLLOW each take a bit for every nonterminal and terminal.
constexpr std::size_t MaxSetBits = 500'000'000;

/// Lists in \p Found the rules that derive a string of terminals, which must be
/// empty unless \p AllowTerminals is set.
static void findDeriving(Pair &P, bool AllowTerminals,
                         std::vector<RuleId> Symbol::*Found) {
  std::vector<std::vector<RuleId>> Users(P.Symbols.size());
  std::vector<std::size_t> NumUnknown(P.Rules.size());
  std::vector<RuleId> Ready;
  for (RuleId Id = 0; Id < P.Rules.size(); ++Id) {
    for (SymbolId Used : P.Rules[Id].Source)
      if (!AllowTerminals || !P.isTerminal(Used)) {
        Users[Used].push_back(Id);
        ++NumUnknown[Id];
      }
    if (!NumUnknown[Id])
      Ready.push_back(Id);
  }
  for (std::size_t I = 0; I < Ready.size(); ++I) {
    SymbolId Left = P.Rules[Ready[I]].Left;
    (P.Symbols[Left].*Found).push_back(Ready[I]);
    for (RuleId User : std::exchange(Users[Left], {}))
      if (!--NumUnknown[User])
        Ready.push_back(User);
  }
}

/// Shows a shortest cycle through \p Start. Edge n of a vertex of \p Alone is
/// due to the rule at the same place in \p Causes.
[[noreturn]] static void failCyclic(const Pair &P, const ir::Graph &Alone,
                                    const ir::Graph &Causes, SymbolId Start) {
  std::vector<RuleId> ReachedBy(Alone.size(), RootRule);
  std::vector<SymbolId> Queue{Start};
  for (std::size_t I = 0; ReachedBy[Start] == RootRule; ++I)
    for (std::size_t Edge = 0; Edge < Alone[Queue[I]].size(); ++Edge)
      if (SymbolId To = Alone[Queue[I]][Edge]; ReachedBy[To] == RootRule) {
        ReachedBy[To] = Causes[Queue[I]][Edge];
        Queue.push_back(To);
      }
  std::vector<RuleId> Cycle{ReachedBy[Start]};
  while (P.Rules[Cycle.back()].Left != Start)
    Cycle.push_back(ReachedBy[P.Rules[Cycle.back()].Left]);
  std::ranges::reverse(Cycle);

  constexpr std::size_t MaxShown = 10;
  Diagnostics Errors{P.Rules[Cycle[0]].Range.diagnose(
      "the grammar is cyclic: " + quote(P.Symbols[Start].Name) +
      " derives itself and nothing else, so its reductions need never end")};
  for (std::size_t I = 0; I < std::min(Cycle.size(), MaxShown); ++I)
    Errors.push_back(P.noteRule(Cycle[I]));
  throw LoadError(std::move(Errors));
}

static void checkCycles(const Pair &P) {
  auto IsNonNullable = [&](SymbolId Id) { return !P.Symbols[Id].isNullable(); };
  // From each nonterminal to the symbols that it derives alone in one step.
  ir::Graph Alone(P.Symbols.size()), Causes(P.Symbols.size());
  for (RuleId Id = RootRule + 1; Id < P.Rules.size(); ++Id) {
    const Rule &R = P.Rules[Id];
    auto NumNonNullable = std::ranges::count_if(R.Source, IsNonNullable);
    for (SymbolId Used : R.Source)
      if (NumNonNullable == IsNonNullable(Used)) {
        Alone.addEdge(R.Left, Used);
        Causes.addEdge(R.Left, Id);
      }
  }
  ir::Components Parts(Alone);
  for (SymbolId Id = 0; Id < Alone.size(); ++Id)
    if (Parts.IsCyclic[Id])
      failCyclic(P, Alone, Causes, Id);
}

/// Adds to each symbol's \p Set those of all that it leads to in \p Includes.
static void propagate(Pair &P, const ir::Graph &Includes,
                      TerminalSet Symbol::*Set) {
  ir::Components Parts(Includes);
  for (ArrayRef<SymbolId> Members : Parts.Members) {
    TerminalSet &All = P.Symbols[Members[0]].*Set;
    for (SymbolId Id : Members)
      for (SymbolId Other : Includes[Id])
        All.add(P.Symbols[Other].*Set);
    for (SymbolId Id : Members)
      P.Symbols[Id].*Set = All;
  }
}

static void findFirst(Pair &P) {
  ir::Graph Includes(P.Symbols.size());
  for (Symbol &Left : P.Symbols)
    for (RuleId Id : Left.Rules)
      for (SymbolId Used : P.Rules[Id].Source) {
        if (P.isTerminal(Used))
          Left.First.add(Used);
        else
          Includes.addEdge(P.Rules[Id].Left, Used);
        if (!P.Symbols[Used].isNullable())
          break;
      }
  propagate(P, Includes, &Symbol::First);
}

static void findFollow(Pair &P) {
  ir::Graph Includes(P.Symbols.size());
  P.Symbols[P.Rules[RootRule].Left].Follow.add(EndToken);
  TerminalSet After(P.NumTerminals);
  for (const Rule &R : P.Rules) {
    After.clear();
    bool CanBeLast = true;
    for (std::size_t I = R.Source.size(); I--;) {
      Symbol &Used = P.Symbols[R.Source[I]];
      if (Used.Kind == Symbol::Nonterminal) {
        Used.Follow.add(After);
        if (CanBeLast)
          Includes.addEdge(R.Source[I], R.Left);
      }
      if (!Used.isNullable()) {
        After.clear();
        CanBeLast = false;
      }
      P.isTerminal(R.Source[I]) ? After.add(R.Source[I])
                                : After.add(Used.First);
    }
  }
  propagate(P, Includes, &Symbol::Follow);
}

void frontend::vinar::analyze(Pair &P) {
  findDeriving(P, /*AllowTerminals=*/true, &Symbol::Rules);
  findDeriving(P, /*AllowTerminals=*/false, &Symbol::EmptyRules);
  checkCycles(P);
  const Symbol &Start = P.Symbols[P.start()];
  if (Start.Rules.empty())
    throw LoadError(Start.Range, "the start " + quote(Start.Name) +
                                     " derives no sentence, as no derivation "
                                     "from it ever ends");

  std::span Nonterminals = std::span(P.Symbols).subspan(P.NumTerminals);
  if (Nonterminals.size() * P.NumTerminals > MaxSetBits)
    throw LoadError(Start.Range,
                    "the grammar's nonterminals times its terminals are more "
                    "than " +
                        std::to_string(MaxSetBits) + ", which is the limit");
  for (Symbol &S : Nonterminals)
    S.First = S.Follow = TerminalSet(P.NumTerminals);
  findFirst(P);
  findFollow(P);
}
