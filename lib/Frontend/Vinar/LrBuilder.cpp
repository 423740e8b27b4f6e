//===- LrBuilder.cpp - Making the LR(1) automaton -------------------------===//
//
// This is Knuth's construction of an LR(1) automaton (1965), with states merged
// by Pager's test of weak compatibility (1977).
//
// An item is a place in a rule (a Dot) with the terminals that may follow the
// rule (its lookaheads). A state is known by its kernel, the items that it is
// entered with. To expand a state, we add the rules of each nonterminal that
// stands after a dot, and then move the dots over each symbol in turn, which
// gives the kernel of a successor.
//
// Knuth keeps two states apart if their lookaheads differ at all, which makes
// far too many. LALR(1) merges all that have the same dots, which can bring
// conflicts that the grammar does not have:
//
//   s ::= 'a' e 'c' | 'a' f 'd' | 'b' e 'd' | 'b' f 'c'
//   e ::= 'x'     f ::= 'x'
//
// After 'a' 'x', a 'c' calls for e and a 'd' for f. After 'b' 'x' it is the
// other way round, and a merged state could not choose. Pager's test refuses
// just such merges: those where two items would come to share a lookahead,
// though they share none in either state. So any LR(1) grammar gets an
// automaton, and it is usually as small as that of LALR(1).
//
// A merge can add lookaheads to a state that has been expanded, which is then
// expanded again. The work and the memory are capped, and a grammar that
// exceeds them is parsed by the general method.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/LrBuilder.h"

#include <deque>
#include <map>
#include <set>
#include <span>
#include <utility>

using namespace metajit;
using namespace metajit::frontend::vinar;
using namespace metajit::paired;

namespace {
/// Entries of Pair::Dots, and the terminals that may follow the rule of each.
using Kernel = std::vector<std::uint32_t>;
using Lookaheads = std::vector<TerminalSet>;

/// A state while the automaton is being built.
struct Node {
  const Kernel *DotIds = nullptr;
  Lookaheads Ahead;
  /// The state that first led here, and the symbol over which it did.
  StateId Parent = 0;
  SymbolId Over = NoSymbol;
  bool IsQueued = false;
  LrState Made;
};

struct Item {
  SymbolId Next;
  std::uint32_t DotId;
  const TerminalSet *Ahead;
};

class LrBuilder {
public:
  LrBuilder(const Pair &P, bool Merges, std::size_t MaxConflicts)
      : P(P), Merges(Merges), MaxConflicts(MaxConflicts),
        Predictions(P.Symbols.size()) {}
  LrOutcome run();

private:
  /// In a closure, all rules of a nonterminal have the same lookaheads, so
  /// those are kept once for the nonterminal.
  struct Prediction {
    TerminalSet Ahead;
    bool IsMade = false, IsPending = false;
  };

  bool mustStop() const;
  void predict(std::uint32_t DotId, const TerminalSet &Ahead);
  std::vector<Item> close(const Kernel &DotIds, const Lookaheads &Ahead);
  bool areCompatible(const Lookaheads &A, const Lookaheads &B);
  StateId stateFor(Kernel DotIds, Lookaheads Ahead, StateId From,
                   SymbolId Over);
  void enqueue(StateId Id);
  void expand(StateId Id);
  void checkConflicts(StateId Id, std::span<const Item> Items);
  Automaton takeReachable();

  const Pair &P;
  const bool Merges;
  const std::size_t MaxConflicts;
  std::deque<Node> Nodes{1};
  std::map<Kernel, std::vector<StateId>> ByKernel;
  std::deque<StateId> Queue;
  std::vector<Conflict> Conflicts;
  std::set<std::pair<RuleId, RuleId>> Reported;
  /// How many operations on sets there have been, and how many sets are stored.
  std::size_t Work = 0, Kept = 0;

  // For the closure that is being made.
  std::vector<Prediction> Predictions;
  std::vector<SymbolId> Predicted, Pending;
};
} // namespace

bool LrBuilder::mustStop() const {
  // In words of memory, with a set's overhead.
  constexpr std::size_t MaxWork = 400'000'000, MaxKept = 16'000'000;
  std::size_t SetSize = P.NumTerminals / 64 + 8;
  return Conflicts.size() >= MaxConflicts || Nodes.size() > MaxLrStates ||
         Nodes.size() * P.Symbols.size() > MaxLrCells ||
         Work * SetSize > MaxWork || Kept * SetSize > MaxKept;
}

/// If a nonterminal stands after the dot, adds to its lookaheads all that can
/// start the rest of the rule, and \p Ahead too if that rest can be empty.
void LrBuilder::predict(std::uint32_t DotId, const TerminalSet &Ahead) {
  SymbolId Wanted = P.Dots[DotId].Next;
  ++Work;
  if (!P.isNonterminal(Wanted))
    return;
  Prediction &Of = Predictions[Wanted];
  if (!std::exchange(Of.IsMade, true)) {
    Of.Ahead = TerminalSet(P.NumTerminals);
    Predicted.push_back(Wanted);
  }
  bool Grew = false;
  for (bool GoesOn = true; GoesOn; ++Work) {
    SymbolId After = P.Dots[++DotId].Next;
    Grew |= After == NoSymbol     ? Of.Ahead.add(Ahead)
            : P.isTerminal(After) ? Of.Ahead.add(After)
                                  : Of.Ahead.add(P.Symbols[After].First);
    GoesOn = After != NoSymbol && P.Symbols[After].isNullable();
  }
  if (Grew && !std::exchange(Of.IsPending, true))
    Pending.push_back(Wanted);
}

/// The closure of a kernel. Its items are sorted by the symbol after the dot:
/// terminals, then nonterminals, then the items that reduce.
std::vector<Item> LrBuilder::close(const Kernel &DotIds,
                                   const Lookaheads &Ahead) {
  for (SymbolId Id : std::exchange(Predicted, {}))
    Predictions[Id].IsMade = false;
  std::vector<Item> Items;
  for (std::size_t I = 0; I < DotIds.size() && !mustStop(); ++I) {
    Items.push_back({P.Dots[DotIds[I]].Next, DotIds[I], &Ahead[I]});
    predict(DotIds[I], Ahead[I]);
  }
  for (std::size_t I = 0; I < Pending.size() && !mustStop(); ++I) {
    Prediction &Of = Predictions[Pending[I]];
    Of.IsPending = false;
    for (RuleId By : P.Symbols[Pending[I]].Rules)
      predict(P.Rules[By].FirstDot, Of.Ahead);
  }
  Pending.clear();
  for (SymbolId Id : Predicted)
    for (RuleId By : P.Symbols[Id].Rules) {
      std::uint32_t DotId = P.Rules[By].FirstDot;
      Items.push_back({P.Dots[DotId].Next, DotId, &Predictions[Id].Ahead});
    }
  std::ranges::sort(Items, {},
                    [](const Item &I) { return std::pair(I.Next, I.DotId); });
  Work += 4 * Items.size();
  return Items;
}

/// Pager's weak compatibility: any two items that would share a lookahead after
/// a merge already share one in one of the states.
bool LrBuilder::areCompatible(const Lookaheads &A, const Lookaheads &B) {
  Work += A.size();
  if (bool AreEqual = A == B; AreEqual || !Merges)
    return AreEqual;
  for (std::size_t I = 0; I < A.size() && !mustStop(); Work += I++)
    for (std::size_t J = 0; J < I; ++J)
      if ((A[I].meets(B[J]) || A[J].meets(B[I])) && !A[I].meets(A[J]) &&
          !B[I].meets(B[J]))
        return false;
  return true;
}

void LrBuilder::enqueue(StateId Id) {
  if (!std::exchange(Nodes[Id].IsQueued, true))
    Queue.push_back(Id);
}

/// The state for a kernel: one that it can be merged into, or else a new one.
StateId LrBuilder::stateFor(Kernel DotIds, Lookaheads Ahead, StateId From,
                            SymbolId Over) {
  auto &[Key, Alike] = *ByKernel.try_emplace(std::move(DotIds)).first;
  for (StateId Id : Alike) {
    if (!areCompatible(Nodes[Id].Ahead, Ahead))
      continue;
    for (std::size_t I = 0; I < Ahead.size(); ++I)
      if (Nodes[Id].Ahead[I].add(Ahead[I]))
        enqueue(Id);
    return Id;
  }
  Kept += Ahead.size();
  Alike.push_back(Nodes.size());
  Nodes.push_back({&Key, std::move(Ahead), From, Over});
  enqueue(Alike.back());
  return Alike.back();
}

/// Compares each item that reduces, from the end of the closure, with all the
/// items before it. Each pair of rules is reported once.
void LrBuilder::checkConflicts(StateId Id, std::span<const Item> Items) {
  for (std::size_t I = Items.size();
       I-- && Items[I].Next == NoSymbol && !mustStop(); Work += I)
    for (const Item &Rival : Items.first(I)) {
      const TerminalSet &Ahead = *Items[I].Ahead;
      SymbolId Next = Rival.Next;
      if (Next == NoSymbol && Ahead.meets(*Rival.Ahead))
        for (Next = 0; !Ahead.contains(Next) || !Rival.Ahead->contains(Next);)
          ++Next;
      RuleId Reduced = P.Dots[Items[I].DotId].Of;
      if (!P.isTerminal(Next) || !Ahead.contains(Next) ||
          Conflicts.size() == MaxConflicts ||
          !Reported.emplace(Reduced, P.Dots[Rival.DotId].Of).second)
        continue;
      std::vector<SymbolId> Prefix;
      for (StateId At = Id; At != InitialState; At = Nodes[At].Parent)
        Prefix.push_back(Nodes[At].Over);
      std::ranges::reverse(Prefix);
      Conflicts.push_back({std::move(Prefix), Next, Reduced, Rival.DotId});
    }
}

void LrBuilder::expand(StateId Id) {
  // A copy, as a state may be its own successor.
  const Lookaheads Own = Nodes[Id].Ahead;
  std::vector<Item> Items = close(*Nodes[Id].DotIds, Own);
  checkConflicts(Id, Items);
  LrState Made;
  for (auto At = Items.begin(); At != Items.end() && !mustStop();) {
    SymbolId Over = At->Next;
    if (Over == NoSymbol) {
      Made.Reductions.push_back({P.Dots[At->DotId].Of, *At->Ahead});
      ++At;
      continue;
    }
    Kernel DotIds;
    Lookaheads Ahead;
    for (; At != Items.end() && At->Next == Over; ++At) {
      DotIds.push_back(At->DotId + 1);
      Ahead.push_back(*At->Ahead);
    }
    Made.Moves.push_back(
        {Over, stateFor(std::move(DotIds), std::move(Ahead), Id, Over)});
  }
  Kept += Made.Reductions.size() - Nodes[Id].Made.Reductions.size();
  Nodes[Id].Made = std::move(Made);
}

/// Expanding a state again may have left its earlier successors unreachable.
Automaton LrBuilder::takeReachable() {
  std::vector<StateId> NewIds(Nodes.size()), Order{0, InitialState};
  NewIds[InitialState] = InitialState;
  Automaton States;
  for (std::size_t I = 0; I < Order.size(); ++I) {
    States.push_back(std::move(Nodes[Order[I]].Made));
    for (LrState::Move &Next : States.back().Moves) {
      if (!NewIds[Next.To]) {
        NewIds[Next.To] = Order.size();
        Order.push_back(Next.To);
      }
      Next.To = NewIds[Next.To];
    }
  }
  return States;
}

LrOutcome LrBuilder::run() {
  TerminalSet End(P.NumTerminals);
  End.add(EndToken);
  stateFor({P.Rules[RootRule].FirstDot}, {End}, 0, NoSymbol);
  for (; !Queue.empty() && !mustStop(); Queue.pop_front()) {
    Nodes[Queue.front()].IsQueued = false;
    expand(Queue.front());
  }
  if (mustStop() || !Conflicts.empty())
    return {{}, std::move(Conflicts)};
  return {takeReachable(), {}};
}

LrOutcome frontend::vinar::buildAutomaton(const Pair &P) {
  return LrBuilder(P, /*Merges=*/true, /*MaxConflicts=*/1).run();
}

std::vector<Conflict> frontend::vinar::findConflicts(const Pair &P) {
  return LrBuilder(P, /*Merges=*/false, /*MaxConflicts=*/10).run().Conflicts;
}
