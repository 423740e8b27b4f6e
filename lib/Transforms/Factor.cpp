//===- Factor.cpp - What alternatives have in common ----------------------===//
//
// Left factoring makes a choice parse what its alternatives have in common just
// once:
//
//   p a / p b   =>   p (a / b)
//
// That is valid because backing up restores all that p depends on, so it would
// match alike each time. It is not done if p cuts or shows to an observer, nor
// if a failure may leave effects in place. Literals are split where they
// differ, which makes a trie of them. A common end is taken out too, which only
// makes the code smaller:
//
//   a s / b s   =>   (a / b) s
//
// There s must be unable to fail, as the choice could no longer go on to b.
//
// An alternative moves up to join another only past those that cannot start as
// it does, so the order of the choice is kept wherever it matters.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Literals.h"
#include "Support/Text.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class Factorer {
public:
  Factorer(Module &M, FactTable &Table) : B(M), Table(Table) {}
  /// The choice of \p Ops, factored.
  ExprRef choose(ExprList Ops, unsigned Depth = 0);

  Builder B;

private:
  ExprList takeSuffix(ExprList &Ops);
  void gatherKeywords(ExprList &Ops);
  bool startAlike(ExprRef A, ExprRef Other);
  bool areOtherWords(ExprRef A, ExprRef Other) const {
    return A->is(Kind::Word) && Other->is(Kind::Word) &&
           (B.M.testOf(A).Symbols & B.M.testOf(Other).Symbols).none();
  }
  ExprRef merge(const ExprList &Group, unsigned Depth);

  FactTable &Table;
};

/// A literal, and the bytes that may not follow it.
struct Keyword {
  ExprRef Word = nullptr;
  ByteSet NotAfter;
};
} // namespace

static ExprRef headOf(ExprRef E) {
  return E->is(Kind::Sequence) && !E->isEmpty() ? E->Ops.front() : E;
}

/// How many bytes two literals surely match alike.
static std::size_t commonLength(ExprRef A, ExprRef B) {
  bool SameCase = A->has(IgnoreCase) == B->has(IgnoreCase);
  std::size_t Size = 0;
  while (Size < std::min(A->Text.size(), B->Text.size()) &&
         A->Text[Size] == B->Text[Size] &&
         (SameCase || !isLetter(A->Text[Size])))
    ++Size;
  return Size;
}

bool Factorer::startAlike(ExprRef A, ExprRef Other) {
  A = headOf(A);
  Other = headOf(Other);
  if (A->is(Kind::Literal) && Other->is(Kind::Literal))
    return commonLength(A, Other);
  return !A->isEmpty() && areEqual(A, Other) &&
         !(Table[A].Does & (effect::Observable | effect::Cuts));
}

/// The choice of \p Group, whose members start alike, as their common start and
/// a choice of the rests: 'let' / 'long' gives 'l' ('et' / 'ong').
ExprRef Factorer::merge(const ExprList &Group, unsigned Depth) {
  if (Group.size() == 1)
    return Group[0];
  ExprRef Head = headOf(Group[0]);
  std::size_t Length = Head->is(Kind::Literal) ? Head->Text.size() : 0;
  for (ExprRef Op : Group)
    Length = Length ? std::min(Length, commonLength(Head, headOf(Op))) : 0;

  ExprList Rests;
  for (const ExprRef &Op : Group) {
    ExprList Rest(elementsOf(Op).begin(), elementsOf(Op).end());
    Rest[0] = Length ? B.literal(Rest[0]->Text.substr(Length),
                                 Rest[0]->has(IgnoreCase))
                     : B.empty();
    // The probe before the choice says what was expected where it began, and
    // not after the common start. So a probe that now starts an alternative is
    // the only one for its position, and must run even if a guard would fail.
    for (std::size_t I = 0; I < Rest.size() && !B.M.Probes.empty(); ++I) {
      if (Rest[I]->is(Kind::Probe))
        Rest[I] = B.make(
            {.K = Kind::Probe, .Flags = Pinned, .Index = Rest[I]->Index});
      if (!Table[Rest[I]].Nullable)
        break;
    }
    Rests.push_back(B.sequence(Rest));
  }
  if (Length)
    Head = B.literal(Head->Text.substr(0, Length), Head->has(IgnoreCase));
  return B.sequence({Head, choose(std::move(Rests), Depth + 1)});
}

/// Removes from each of \p Ops, and returns, the elements that they all end in
/// and that cannot fail.
ExprList Factorer::takeSuffix(ExprList &Ops) {
  std::span<const ExprRef> Model = elementsOf(Ops[0]);
  std::size_t Count = 0;
  auto EndsAlike = [&](const ExprRef &Op) {
    std::span<const ExprRef> Elements = elementsOf(Op);
    return Count < Elements.size() &&
           areEqual(Elements.rbegin()[Count], Model.rbegin()[Count]);
  };
  while (Count < Model.size() && !Table[Model.rbegin()[Count]].CanFail &&
         std::ranges::all_of(Ops, EndsAlike))
    ++Count;
  ExprList Suffix(Model.last(Count).begin(), Model.end());
  for (ExprRef &Op : Ops) {
    std::span<const ExprRef> Kept = elementsOf(Op);
    Kept = Kept.first(Kept.size() - Count);
    Op = Count ? B.sequence(Kept) : Op;
  }
  return Suffix;
}

static Keyword asKeyword(const ExprRef &E, bool Bytes) {
  std::span<const ExprRef> Elements = elementsOf(E);
  if (Elements.empty() || Elements.size() > 2 ||
      !Elements[0]->is(Kind::Literal))
    return {};
  if (Elements.size() == 1)
    return {Elements[0], {}};
  auto Chars = Elements[1]->is(Kind::Not)
                   ? asCharacter(Elements[1]->operand(), Bytes)
                   : std::nullopt;
  if (!Chars || !(Bytes || Chars->without({{0, 127}}).empty()))
    return {};
  return {Elements[0], Chars->asBytes()};
}

/// Replaces each long run of literals by a table. As code, its trie would take
/// longer to compile than it could ever save. Lists of whole words have gone
/// into the lexicon by now, so these are lists that no word boundary follows.
void Factorer::gatherKeywords(ExprList &Ops) {
  const std::size_t MinTable = std::max(B.M.Sizes.MinLiteralTable, 1U);
  if (Ops.size() < MinTable)
    return;
  ExprList Gathered;
  for (std::size_t I = 0; I < Ops.size();) {
    Keyword Model = asKeyword(Ops[I], B.M.Bytes);
    std::vector<std::string> Words;
    for (std::size_t J = I; Model.Word && J < Ops.size(); ++J) {
      Keyword Next = asKeyword(Ops[J], B.M.Bytes);
      if (!Next.Word || Next.NotAfter != Model.NotAfter ||
          Next.Word->Flags != Model.Word->Flags)
        break;
      Words.emplace_back(Next.Word->Text);
    }
    if (Words.size() < MinTable) {
      Gathered.push_back(Ops[I++]);
      continue;
    }
    Gathered.push_back(B.action(ops::matchKeywords(
        Words, Model.Word->has(IgnoreCase), Model.NotAfter)));
    I += Words.size();
  }
  Ops = std::move(Gathered);
}

ExprRef Factorer::choose(ExprList Ops, unsigned Depth) {
  // Nothing is tried after an alternative that cannot fail.
  auto Sure = std::ranges::find_if(
      Ops, [this](ExprRef Op) { return !Table[Op].CanFail; });
  Ops.erase(Sure + (Sure != Ops.end()), Ops.end());
  if (Ops.size() < 2 || Depth > B.M.Sizes.MaxTrieDepth)
    return B.choice(Ops);

  ExprList Suffix = takeSuffix(Ops);
  gatherKeywords(Ops);
  // Each alternative looks back for a group that starts as it does, and stops
  // at the first group that could match where it does.
  std::vector<ExprList> Groups;
  for (ExprRef Op : Ops) {
    ByteSet First = Table[Op].first();
    ExprList *Home = nullptr;
    for (std::size_t I = Groups.size();
         I-- && Groups.size() - I < B.M.Sizes.MaxMove;) {
      if (startAlike(Groups[I][0], Op))
        Home = &Groups[I];
      // The members of a group have only their first element in common.
      ExprRef Start =
          Groups[I].size() == 1 ? Groups[I][0] : headOf(Groups[I][0]);
      if (Home || ((Table[Start].first() & First).any() &&
                   !areOtherWords(headOf(Start), headOf(Op))))
        break;
    }
    (Home ? *Home : Groups.emplace_back()).push_back(Op);
  }

  Ops.clear();
  for (const ExprList &Group : Groups)
    Ops.push_back(merge(Group, Depth));
  Suffix.insert(Suffix.begin(), B.choice(Ops));
  return B.sequence(Suffix);
}

void transforms::factor(Module &M, FactTable &Table) {
  Factorer F(M, Table);
  rewrite(F.B, [&](ExprRef E) {
    bool IsFit = E->is(Kind::Choice) && !E->has(CutScope) &&
                 !(E->has(KeepsEffects) && Table[E].Does & ~effect::Skipped) &&
                 !Table[E].Persists;
    return IsFit ? F.choose(E->Ops.vec()) : E;
  });
}
