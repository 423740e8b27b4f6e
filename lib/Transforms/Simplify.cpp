//===- Simplify.cpp - Local identities ------------------------------------===//
//
// Joins neighbouring literals, classes and writes, and removes what can never
// run or changes nothing.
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
    return E->Chars;
  if (E->is(Kind::Byte) && (Bytes || isSubset(E->Bytes, byteRange(0, 127))))
    return CharSet::of(E->Bytes);
  if (!E->is(Kind::Literal))
    return std::nullopt;
  DecodedChar C = decodeUtf8(Bytes ? E->Text.substr(0, 1) : E->Text);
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
  ExprRef visitSequence(ExprRef E);
  ExprRef visitChoice(ExprRef E);

  FactTable &Table;
};
} // namespace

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
      return B.literal(First->Text + Second->Text, Ignore);
  }
  if (First->isConstantWrite() && Second->isConstantWrite() &&
      First->Sources[0].Text.size() < MaxJoined)
    return B.write(First->Sources[0].Text + Second->Sources[0].Text);
  if (First->is(Kind::Not) && Second->is(Kind::Char))
    if (auto Excluded = asCharacter(First->operand(), B.M.Bytes))
      return B.character(Second->Chars.without(*Excluded));

  // A loop has stopped where its body fails, so it does nothing a second time.
  ExprRef Loop = First->is(Kind::Skip) ? First->operand() : First;
  if (Loop->isLoop() && !Loop->Min && !Table[Loop].Does &&
      areEqual(First, Second))
    return First;
  return nullptr;
}

ExprRef Simplifier::visitSequence(ExprRef E) {
  ExprList Ops;
  for (ExprRef Op : E->Ops) {
    while (ExprRef Joined = Ops.empty() ? nullptr : join(Ops.back(), Op)) {
      Ops.pop_back();
      Op = Joined;
    }
    Ops.push_back(Op);
    if (Op->isFail())
      break;
  }
  return B.withOps(E, std::move(Ops));
}

ExprRef Simplifier::visitChoice(ExprRef E) {
  if (!mayRegroup(B.M, E, Table))
    return E;
  ExprList Ops;
  bool IsCut = false;
  for (ExprRef Op : E->Ops) {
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
  return Flags == E->Flags ? B.withOps(E, std::move(Ops))
                           : B.choice(Ops, Flags);
}

ExprRef Simplifier::visit(ExprRef E) {
  if (E->is(Kind::Sequence))
    return visitSequence(E);
  if (E->is(Kind::Choice))
    return visitChoice(E);
  if (E->is(Kind::Skip) && E->operand()->isEmpty())
    return E->operand();
  if (E->is(Kind::And) || E->is(Kind::Not)) {
    // Once nothing can fail, a lookahead has its answer.
    ExprList Kept(elementsOf(E->Ops[0]).begin(), elementsOf(E->Ops[0]).end());
    std::size_t Count = Kept.size();
    while (!Kept.empty() && !Table[Kept.back()].CanFail &&
           !(Table[Kept.back()].Does & analysis::Lasting))
      Kept.pop_back();
    if (Kept.size() != Count)
      E = B.withOps(E, {B.sequence(Kept)});
  }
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
