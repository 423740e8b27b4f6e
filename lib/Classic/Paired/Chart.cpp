//===- Chart.cpp - Earley's analysis of any grammar -----------------------===//

#include "Classic/Paired/Chart.h"

using namespace metajit;
using namespace metajit::paired;

Chart::Chart(Machine &M, const Pair &P)
    : M(M), P(P), Sets(M.Memory), Items(M.Memory), Waiters(M.Memory),
      Table(M.Memory), Predicted(M.Memory) {
  Table.appendZeros(64);
  Predicted.appendZeros(P.Symbols.size());
}

std::size_t Chart::setOf(ItemId Id) const {
  return std::ranges::upper_bound(Sets, Id, {}, &ItemSet::FirstItem) -
         Sets.begin() - 1;
}

std::span<const Chart::Item> Chart::items(std::size_t Set) const {
  return {Items.begin() + Sets[Set].FirstItem,
          Set == lastSet() ? Items.end()
                           : Items.begin() + Sets[Set + 1].FirstItem};
}

std::span<const Chart::Waiter> Chart::waiters(std::size_t Set,
                                              SymbolId For) const {
  return std::ranges::equal_range(
      Waiters.begin() + Sets[Set].FirstWaiter,
      Set == lastSet() ? Waiters.end()
                       : Waiters.begin() + Sets[Set + 1].FirstWaiter,
      For, {}, &Waiter::For);
}

Chart::Entry &Chart::find(std::uint64_t Key) {
  for (std::size_t At = Key * 0x9E3779B97F4A7C15 >> 32;; ++At)
    if (Entry &E = Table[At & (Table.Size - 1)];
        E.Round != Round || E.Key == Key)
      return E;
}

/// Looks up \p What and \p Origin in the current set, and enters \p Id for them
/// if they are new. \p What is a dot, or for a completed nonterminal a number
/// beyond all dots.
Chart::ItemId Chart::remember(std::uint64_t What, std::uint32_t Origin,
                              ItemId Id) {
  std::uint64_t Key = What << 32 | Origin;
  Entry &Found = find(Key);
  if (Found.Round == Round)
    return Found.Id;
  Found = {Key, Round, Id};
  if (++NumEntries > Table.Size / 4) {
    Buffer<Entry> Old(M.Memory);
    Old.appendZeros(2 * Table.Size);
    Old.swap(Table);
    for (const Entry &E : Old)
      if (E.Round == Round)
        find(E.Key) = E;
  }
  return Id;
}

/// Whether an item with this dot may be able to take the next token. It errs
/// towards yes.
bool Chart::canGoOn(std::uint32_t DotId) const {
  const Dot &At = P.Dots[DotId];
  if (Next == NoSymbol)
    return true;
  if (At.Next == NoSymbol)
    return P.Symbols[P.Rules[At.Of].Left].Follow.contains(Next);
  if (P.isTerminal(At.Next))
    return At.Next == Next;
  const Symbol &Wanted = P.Symbols[At.Next];
  return Wanted.isNullable() || Wanted.First.contains(Next);
}

void Chart::add(std::uint32_t DotId, std::size_t Origin, ItemId Previous,
                ItemId Child) {
  if (Items.Size == NoItem)
    throw OverBudget();
  Items.push({DotId, false, false, static_cast<std::uint32_t>(Origin), Previous,
              Child});
}

/// Moves the dot of \p Id over a nonterminal.
void Chart::advance(ItemId Id, ItemId Child) {
  M.tick(Pos);
  std::uint32_t DotId = Items[Id].DotId + 1, Origin = Items[Id].Origin;
  if (!canGoOn(DotId))
    return;
  if (ItemId Known = remember(DotId, Origin, Items.Size); Known != Items.Size)
    Items[Known].IsSplit = true;
  else
    add(DotId, Origin, Id, Child);
}

void Chart::predict(ItemId Id, SymbolId Wanted) {
  Waiters.push({Wanted, Id});
  if (std::exchange(Predicted[Wanted], Round) != Round)
    for (RuleId By : P.Symbols[Wanted].Rules) {
      M.tick(Pos);
      if (canGoOn(P.Rules[By].FirstDot))
        add(P.Rules[By].FirstDot, lastSet(), NoItem, NoItem);
    }
  if (P.Symbols[Wanted].isNullable())
    advance(Id, NoItem);
}

void Chart::complete(ItemId Id, SymbolId Made) {
  std::uint32_t Origin = Items[Id].Origin;
  // An empty derivation has been stepped over by predict().
  if (Origin == lastSet())
    return;
  if (ItemId First = remember(P.Dots.size() + Made, Origin, Id); First != Id)
    Items[First].HasRival = true;
  else
    for (const Waiter &W : waiters(Origin, Made))
      advance(W.Id, Id);
}

void Chart::refill(std::size_t Index, SymbolId Terminal) {
  Sets.Size = Index + 1;
  const ItemSet &Set = Sets.back();
  Items.Size = Set.FirstItem;
  Waiters.Size = Set.FirstWaiter;
  Next = Terminal;
  Pos = Set.Token.data();
  Root = NoItem;
  TakesToken = false;
  NumEntries = 0;
  ++Round;
  M.Limits.noteProgress();

  if (!Index)
    add(P.Rules[RootRule].FirstDot, 0, NoItem, NoItem);
  // The set before has kept only the items that take its token.
  for (ItemId Id = Index ? Sets[Index - 1].FirstItem : 0; Id < Set.FirstItem;
       ++Id)
    if (Item Old = Items[Id];
        P.isTerminal(P.Dots[Old.DotId].Next) && canGoOn(Old.DotId + 1))
      add(Old.DotId + 1, Old.Origin, Id, NoItem);

  for (ItemId Id = Set.FirstItem; Id < Items.Size; ++Id) {
    M.Limits.countEmptyRound(Pos);
    const Dot &At = P.Dots[Items[Id].DotId];
    if (P.isTerminal(At.Next))
      TakesToken = true;
    else if (At.Next != NoSymbol)
      predict(Id, At.Next);
    else if (At.Of != RootRule)
      complete(Id, P.Rules[At.Of].Left);
    else
      Root = Id;
  }
  std::ranges::sort(Waiters.from(Set.FirstWaiter), {}, &Waiter::For);
}

bool Chart::read(SymbolId Terminal, std::string_view Text) {
  Sets.push({Text, static_cast<std::uint32_t>(Items.Size),
             static_cast<std::uint32_t>(Waiters.Size)});
  refill(lastSet(), Terminal);
  return TakesToken;
}
