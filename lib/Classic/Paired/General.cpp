//===- General.cpp - The operations of the general method -----------------===//
//
// The chart is filled first, token by token. We then walk the one derivation
// that it holds, from the root down and from left to right, and hand the
// Translator the same shifts and reductions that an LR parser would have made.
// The paper allows for an analysis that is finished before translation starts.
// The walk has a stack of its own, so a derivation may be of any depth.
//
//===----------------------------------------------------------------------===//

#include "Classic/Paired/Ambiguity.h"
#include "Classic/Paired/Translator.h"

using namespace metajit;
using namespace metajit::paired;
using Operands = std::span<Value>;

namespace {
class ChartAnalysis final : public Extension {
public:
  ChartAnalysis(Machine &M, const Pair &P)
      : Items(M, P), M(M), P(P), Out(M, P), Tasks(M.Memory) {}
  const char *derive();

  Chart Items;

private:
  /// What is left to do of a derivation, the next thing last.
  struct Task {
    enum : std::uint32_t { Expand, ExpandEmpty, Shift, Reduce } Kind;
    /// An item, a nonterminal, a terminal or a rule.
    std::uint32_t Of;
  };

  void findSentence();
  void expand(Chart::ItemId Whole);
  void expandEmpty(SymbolId Empty);
  void shift(SymbolId Terminal);

  Machine &M;
  const Pair &P;
  Translator Out;
  Buffer<Task> Tasks;
  std::size_t NumShifted = 0;
};
} // namespace

/// Leaves a chart that has a root, or else rejects the input.
void ChartAnalysis::findSentence() {
  if (Items.root() != Chart::NoItem)
    return;
  std::size_t Farthest = Items.lastSet();
  std::string_view Token = Items.token(Farthest);
  Items.refill(Farthest, NoSymbol);
  TerminalSet Fitting(P.NumTerminals);
  for (const Chart::Item &Open : Items.items(Farthest))
    if (SymbolId Next = P.Dots[Open.DotId].Next; P.isTerminal(Next))
      Fitting.add(Next);
  if (Items.root() != Chart::NoItem)
    Fitting.add(EndToken);

  if (M.job().Loaded.Prefix)
    for (std::size_t Set = Farthest + 1; Set--;) {
      Items.refill(Set, EndToken);
      if (Items.root() != Chart::NoItem)
        return;
    }
  M.mismatch(Token, P.describeMismatch(Fitting, Token, M.rest(Token.data())),
             P.itemsOf(Fitting));
}

/// Schedules the parts of \p Whole and then its reduction. If the sentence has
/// a second derivation, the two part ways at an item that both use, which has
/// been flagged. So this walk finds the outermost ambiguity, and ignores those
/// in items that the sentence does not use.
void ChartAnalysis::expand(Chart::ItemId Whole) {
  if (Items[Whole].HasRival)
    Ambiguity{M, P, Items}.reportRivals(Whole);
  if (RuleId By = P.Dots[Items[Whole].DotId].Of; By != RootRule)
    Tasks.push({Task::Reduce, By});
  for (Chart::ItemId Id = Whole; Items[Id].Previous != Chart::NoItem;
       Id = Items[Id].Previous) {
    const Chart::Item &At = Items[Id];
    if (At.IsSplit)
      Ambiguity{M, P, Items}.reportSplit(Whole, Id);
    SymbolId Over = P.Dots[At.DotId - 1].Next;
    if (At.Child != Chart::NoItem)
      Tasks.push({Task::Expand, At.Child});
    else
      Tasks.push({P.isTerminal(Over) ? Task::Shift : Task::ExpandEmpty, Over});
  }
}

void ChartAnalysis::expandEmpty(SymbolId Empty) {
  const std::vector<RuleId> &Rules = P.Symbols[Empty].EmptyRules;
  if (Rules.size() > 1)
    Ambiguity{M, P, Items}.reportEmpty(Empty, NumShifted);
  Tasks.push({Task::Reduce, Rules[0]});
  const std::vector<SymbolId> &Parts = P.Rules[Rules[0]].Source;
  for (std::size_t I = Parts.size(); I--;)
    Tasks.push({Task::ExpandEmpty, Parts[I]});
}

void ChartAnalysis::shift(SymbolId Terminal) {
  M.Limits.noteProgress();
  M.Data.push(SymbolStack, Value::text(Items.token(NumShifted++)));
  if (P.Symbols[Terminal].isPaired())
    Out.copyToken(Terminal);
}

const char *ChartAnalysis::derive() {
  findSentence();
  M.Limits.noteProgress();
  expand(Items.root());
  while (Tasks.Size) {
    auto [Kind, Of] = Tasks[--Tasks.Size];
    if (Kind == Task::Expand)
      expand(Of);
    else if (Kind == Task::ExpandEmpty)
      expandEmpty(Of);
    else if (Kind == Task::Shift)
      shift(Of);
    else
      Out.reduce(Of, Items.token(NumShifted).data());
  }
  Out.finish();
  return Items.token(NumShifted).data();
}

OperationRef paired::scan(PairRef P) {
  return makeOperation(
      "scan", analysisTraits(),
      [P = std::move(P)](Machine &M, const char *Pos, Operands Args) {
        Args[0] = Value::number(M.extension<ChartAnalysis>(*P).Items.read(
            static_cast<SymbolId>(Args[0].Bits), Args[1].view()));
        return Pos;
      });
}

OperationRef paired::derive(PairRef P) {
  Traits Is = analysisTraits();
  Is.Consumes = anything();
  return makeOperation("derive", Is,
                       [P = std::move(P)](Machine &M, const char *, Operands) {
                         return M.extension<ChartAnalysis>(*P).derive();
                       });
}
