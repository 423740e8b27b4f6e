//===- Simplify.cpp - Local identities ------------------------------------===//
//
// Rewrites that look only at neighbours. They tidy up after the front ends and
// after inlining, so that later passes need to know fewer shapes:
//
//   'a' 'b'                    =>   'ab'
//   'a' / [0-9]                =>   [0-9a]
//   !'"' .                     =>   [^"]
//   x+ / ()                    =>   x*
//   x* x*                      =>   x*         if x has no effects
//   x* / y                     =>   x*         as x* cannot fail
//   &(x y*)                    =>   &x
//   {"a" -> out} {"b" -> out}  =>   {"ab" -> out}
//
// Tests of words are sets of symbols, so they join in the same way:
//
//   word(if) s / word(do) s    =>   word(do if) s
//   !word(do if) word([a-z])   =>   word([a-z] -do -if)
//
//===----------------------------------------------------------------------===//

#include "Support/Text.h"
#include "Support/Utf8.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

std::optional<CharSet> transforms::asCharacter(ExprRef E, bool Bytes) {
  if (E->is(Kind::Char))
    return E->chars();
  if (E->is(Kind::Byte) && (Bytes || isSubset(E->bytes(), byteRange(0, 127))))
    return CharSet::of(E->bytes());
  if (!E->is(Kind::Literal))
    return std::nullopt;
  DecodedChar C =
      decodeUtf8(std::string_view(E->Text).substr(0, Bytes ? 1 : E->Text.npos));
  if (C.Size != E->Text.size() || !(C.Valid || Bytes))
    return std::nullopt;
  CharSet One{{C.Value, C.Value}};
  return E->has(IgnoreCase) ? One.ignoringCase() : One;
}

namespace {
class Simplifier {
public:
  Simplifier(Module &M, FactTable &Table) : B(M), Table(Table) {}
  ExprRef visit(ExprRef E);

  Builder B;

private:
  ExprRef join(ExprRef First, ExprRef Second);
  ExprList joinWords(ArrayRef<ExprRef> Alternatives);
  ExprRef visitLookahead(ExprRef E);
  ExprRef visitSequence(ExprRef E);
  ExprRef visitChoice(ExprRef E);

  FactTable &Table;
  /// The operands of the expression that is being made.
  ExprList Ops;
};
} // namespace

/// Whether \p Literal means the same with IgnoreCase set to \p Ignore.
static bool fitsCase(ExprRef Literal, bool Ignore) {
  return Literal->has(IgnoreCase) == Ignore ||
         toLower(Literal->Text) == toUpper(Literal->Text);
}

/// One expression for \p First and then \p Second, or null.
ExprRef Simplifier::join(ExprRef First, ExprRef Second) {
  // So that joining a long sequence does not take quadratic time.
  const std::size_t MaxJoined = B.M.Sizes.MaxJoined;
  if (First->is(Kind::Literal) && Second->is(Kind::Literal) &&
      First->Text.size() < MaxJoined) {
    bool Ignore = First->has(IgnoreCase) || Second->has(IgnoreCase);
    if (fitsCase(First, Ignore) && fitsCase(Second, Ignore))
      return B.literal(std::string(First->Text).append(Second->Text), Ignore);
  }
  if (First->isConstantWrite() && Second->isConstantWrite() &&
      First->sources()[0].Text.size() < MaxJoined)
    return B.write(First->sources()[0].Text + Second->sources()[0].Text);
  if (First->is(Kind::Not) && Second->is(Kind::Char))
    if (auto Excluded = asCharacter(First->operand(), B.M.Bytes))
      return B.character(Second->chars().without(*Excluded));
  if (First->isPeek() && Second->is(Kind::Word)) {
    const WordTest &Peek = B.M.testOf(First), &Test = B.M.testOf(Second);
    return B.word({Peek.Symbols & Test.Symbols, Peek.Next & Test.Next},
                  Second->Flags);
  }
  // Lookaheads may change places, which brings the two tests together.
  if (First->isPeek() && Second->is(Kind::Not) && !Table[Second].Does)
    return B.sequence({Second, First});

  // A loop has stopped where its body fails, so it does nothing a second time.
  ExprRef Loop = First->is(Kind::Skip) ? First->operand() : First;
  if (Loop->isLoop() && !Loop->Min && !Table[Loop].Does &&
      areEqual(First, Second))
    return First;
  return nullptr;
}

ExprRef Simplifier::visitSequence(ExprRef E) {
  Ops.clear();
  for (ExprRef Op : E->Ops) {
    while (ExprRef Joined = Ops.empty() ? nullptr : join(Ops.back(), Op)) {
      Ops.pop_back();
      Op = Joined;
    }
    for (ExprRef Element : elementsOf(Op))
      Ops.push_back(Element);
    if (Op->isFail())
      break;
  }
  return B.withOps(E, Ops);
}

/// Joins neighbours that differ only in the word that they start with.
ExprList Simplifier::joinWords(ArrayRef<ExprRef> Alternatives) {
  auto Joins = [&](const ExprRef &A, const ExprRef &Other) {
    std::span Model = elementsOf(A), Next = elementsOf(Other);
    return !Next.empty() && Next[0]->is(Kind::Word) &&
           Next[0]->Flags == Model[0]->Flags &&
           B.M.testOf(Next[0]).Next == B.M.testOf(Model[0]).Next &&
           std::ranges::equal(Model.subspan(1), Next.subspan(1), areEqual);
  };
  ExprList Joined;
  Joined.reserve(Alternatives.size());
  for (std::size_t I = 0, End = 1; I < Alternatives.size(); I = End++) {
    const ExprRef &First = Alternatives[I];
    Joined.push_back(First);
    if (End == Alternatives.size() || First->isEmpty() ||
        !elementsOf(First)[0]->is(Kind::Word) ||
        !Joins(First, Alternatives[End]) ||
        (Table[First].Does & analysis::Irreversible & ~effect::Probes))
      continue;
    ExprList Elements(elementsOf(First).begin(), elementsOf(First).end());
    WordTest Test = B.M.testOf(Elements[0]);
    for (; End < Alternatives.size() && Joins(First, Alternatives[End]); ++End)
      Test.Symbols |= B.M.testOf(elementsOf(Alternatives[End])[0]).Symbols;
    Elements[0] = B.word(Test, Elements[0]->Flags);
    Joined.back() = B.sequence(Elements);
  }
  return Joined;
}

ExprRef Simplifier::visitChoice(ExprRef E) {
  if (Table[E].Persists)
    return E;
  Ops.clear();
  bool IsCut = false;
  const ExprList Joined = B.M.Words ? joinWords(E->Ops) : ExprList();
  for (ExprRef Op : B.M.Words ? ArrayRef<ExprRef>(Joined) : E->Ops) {
    auto Chars = asCharacter(Op, B.M.Bytes);
    auto Before = Chars && !Ops.empty() ? asCharacter(Ops.back(), B.M.Bytes)
                                        : std::nullopt;
    if (Before) {
      Before->add(*Chars);
      Ops.back() = B.character(std::move(*Before));
    } else if (!Op->isFail()) {
      Ops.push_back(Op);
    }
    IsCut |= (Table[Op].Does & effect::Cuts) != 0;
    if (!Table[Op].CanFail)
      break;
  }

  auto Flags = static_cast<FlagSet>(IsCut ? E->Flags : E->Flags & ~CutScope);
  if (Ops.size() == 2 && Ops[1]->isEmpty() && Ops[0]->isLoop() &&
      Ops[0]->Min == 1 && Ops[0]->Flags == Flags)
    return B.repeat(Ops[0]->operand(), 0, Unbounded, Flags);
  return Flags == E->Flags ? B.withOps(E, Ops) : B.choice(Ops, Flags);
}

ExprRef Simplifier::visitLookahead(ExprRef E) {
  ExprList Kept(elementsOf(E->Ops[0]).begin(), elementsOf(E->Ops[0]).end());
  std::size_t Count = Kept.size();
  // The elements at the end that cannot fail do not change the answer.
  while (!Kept.empty() && !Table[Kept.back()].CanFail &&
         !(Table[Kept.back()].Does & analysis::Irreversible))
    Kept.pop_back();
  if (Kept.size() != Count)
    E = B.withOps(E, {B.sequence(Kept)});
  // A lookahead at a word is a peek, for the other symbols if it is negative.
  if (!E->operand()->is(Kind::Word))
    return E;
  const WordTest &Test = B.M.testOf(E->operand());
  if (E->is(Kind::And))
    return B.word(Test, Peeks);
  return Test.Next.all()
             ? B.word({B.M.Words->startingWith(anything()) & ~Test.Symbols},
                      Peeks)
             : E;
}

ExprRef Simplifier::visit(ExprRef E) {
  if (E->is(Kind::Sequence))
    return visitSequence(E);
  if (E->is(Kind::Choice))
    return visitChoice(E);
  if (E->is(Kind::Skip) && E->operand()->isEmpty())
    return E->operand();
  if (E->isLookahead())
    E = visitLookahead(E);
  // The engines have fast paths for these over a class.
  if (E->is(Kind::Repeat) || E->is(Kind::Not))
    if (auto Chars = asCharacter(E->operand(), B.M.Bytes);
        Chars && !E->operand()->is(Kind::Char))
      return B.withOps(E, {B.character(std::move(*Chars))});
  return E;
}

void transforms::simplify(Module &M, FactTable &Table) {
  Simplifier S(M, Table);
  rewrite(S.B, [&](ExprRef E) { return S.visit(E); });
}
