//===- Chart.h - Earley's analysis of any grammar ---------------*- C++ -*-===//
//
// This is Earley's parser (1970), which the docs call the general method. Set n
// holds an item for each rule that may be under way after n tokens: the place
// of its dot, and the set in which it began. A set is filled in three ways:
//
// - Scan: the items of the set before move their dots over its token.
// - Predict: an item before a nonterminal adds the rules of that, and is listed
//   as a Waiter for it.
// - Complete: a finished item moves the dots of the Waiters for its left part,
//   in the set in which it began.
//
// An item keeps only the first derivation found for it, and a flag if there is
// another, since an ambiguous sentence is an error anyway. So the chart is at
// most quadratic in size, and takes at most cubic time.
//
// Empty derivations are known from the grammar, and are stepped over where they
// are predicted, as Aycock and Horspool do (2002).
//
// A set is filled when the token after it is known, and leaves out each item
// that cannot go on with that token. This keeps `list ::= 'x' list` linear: the
// chain of completions is made only once the token may follow a list, and not
// after each 'x'. An error message needs the items that were left out, so
// refill() can make a set again.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_PAIRED_CHART_H
#define METAJIT_CLASSIC_PAIRED_CHART_H

#include "Classic/Paired/Pair.h"
#include "Runtime/Machine.h"

namespace metajit::paired {

class Chart {
public:
  using ItemId = std::uint32_t;
  static constexpr ItemId NoItem = UINT32_MAX;

  struct Item {
    /// An index in Pair::Dots.
    std::uint32_t DotId : 30;
    /// Another rule derives the same nonterminal from the same tokens.
    std::uint32_t HasRival : 1;
    /// The symbol before its dot can start at more than one token.
    std::uint32_t IsSplit : 1;
    /// The set in which its rule began.
    std::uint32_t Origin;
    /// Its first derivation: the same item before its dot last moved, and the
    /// finished item that the dot moved over. There is no Child for a token or
    /// an empty derivation.
    ItemId Previous, Child;
  };
  /// An item whose dot stands before a nonterminal.
  struct Waiter {
    SymbolId For;
    ItemId Id;
  };

  Chart(Machine &M, const Pair &P);

  /// Adds a set, with the token after it. False if nothing can take that token.
  bool read(SymbolId Terminal, std::string_view Text);
  /// Makes set \p Index the last, and fills it again as if \p Terminal came
  /// next; NoSymbol stands for any.
  void refill(std::size_t Index, SymbolId Terminal);
  /// The item of the last set that derives the whole sentence, if any.
  ItemId root() const { return Root; }

  std::size_t lastSet() const { return Sets.Size - 1; }
  std::size_t setOf(ItemId Id) const;
  std::string_view token(std::size_t Set) const { return Sets[Set].Token; }
  const Item &operator[](ItemId Id) const { return Items[Id]; }
  std::span<const Item> items(std::size_t Set) const;
  std::span<const Waiter> waiters(std::size_t Set, SymbolId For) const;

private:
  struct ItemSet {
    std::string_view Token;
    std::uint32_t FirstItem, FirstWaiter;
  };
  /// An entry of the hash table that finds duplicates in the set being filled.
  /// It counts as empty unless it is of the current Round, so the table is
  /// never cleared.
  struct Entry {
    std::uint64_t Key;
    std::uint32_t Round;
    ItemId Id;
  };

  bool canGoOn(std::uint32_t DotId) const;
  void add(std::uint32_t DotId, std::size_t Origin, ItemId Previous,
           ItemId Child);
  void advance(ItemId Id, ItemId Child);
  void predict(ItemId Id, SymbolId Wanted);
  void complete(ItemId Id, SymbolId Made);
  Entry &find(std::uint64_t Key);
  ItemId remember(std::uint64_t What, std::uint32_t Origin, ItemId Id);

  Machine &M;
  const Pair &P;
  Buffer<ItemSet> Sets;
  Buffer<Item> Items;
  /// Those of each set are sorted by symbol.
  Buffer<Waiter> Waiters;

  // For the set that is being filled.
  SymbolId Next = NoSymbol;
  const char *Pos = nullptr;
  ItemId Root = NoItem;
  bool TakesToken = false;
  std::uint32_t Round = 0;
  Buffer<Entry> Table;
  std::size_t NumEntries = 0;
  /// For each symbol, the last Round in which it was predicted.
  Buffer<std::uint32_t> Predicted;
};

} // namespace metajit::paired

#endif
