//===- Prediction.cpp - What the next two tokens allow --------------------===//

#include "Analysis/Prediction.h"
#include "IR/Graph.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

static ByteSet blanks() { return byteRange(0, Lexicon::LastBlank); }

void Predictor::Prospect::add(const Prospect &Other) {
  Consume |= Other.Consume;
  EmptyAt |= Other.EmptyAt;
  for (unsigned From = Start; From < Beyond; ++From)
    for (unsigned To = From; To <= Beyond; ++To)
      Moves[From][To] |= Other.Moves[From][To];
}

void Predictor::Prospect::append(const Prospect &Next) {
  Consume |= EmptyAt & Next.Consume;
  EmptyAt &= Next.EmptyAt;
  // Nothing moves backwards, so each row can be worked out in place, from its
  // end.
  for (unsigned From = Start; From < Beyond; ++From)
    for (unsigned Via = Beyond; Via-- > From;) {
      ByteSet &Reached = Moves[From][Via];
      if (Reached.none())
        continue;
      for (unsigned To = Via + 1; To <= Beyond; ++To)
        Moves[From][To] |= Reached & Next.Moves[Via][To];
      Reached &= Next.Moves[Via][Via];
    }
}

ByteSet Predictor::Prospect::from(unsigned Row) const {
  ByteSet Any;
  for (const ByteSet &Move : Moves[Row])
    Any |= Move;
  return Any;
}

bool Predictor::Prospect::isOpen() const {
  for (unsigned From = Start; From < Beyond; ++From)
    for (unsigned To = From; To < Beyond; ++To)
      if (Moves[From][To].any())
        return true;
  return EmptyAt.any();
}

const SymbolSet &Predictor::symbolsAt(const ByteSet &Bytes) {
  auto [At, IsNew] = Symbols.try_emplace(Bytes);
  if (IsNew)
    At->second = Words.startingWith(Bytes);
  return At->second;
}

Predictor::Prospect Predictor::ofEmpty() {
  Prospect P{.EmptyAt = symbolsAt(anything())};
  for (unsigned At = Start; At < Beyond; ++At)
    P.Moves[At][At].set();
  return P;
}

Predictor::Prospect Predictor::ofByte(const ByteSet &Bytes) {
  Prospect P{.Consume = symbolsAt(Bytes)};
  if ((Bytes & Words.Initials).any())
    P.Moves[Start][Inside] = P.Moves[Start][AtEnd] = anything();
  if ((Bytes & Words.Letters).any())
    P.Moves[Inside][Inside] = P.Moves[Inside][AtEnd] = anything();
  if ((Bytes & blanks()).any())
    P.Moves[AtEnd][InGap] = P.Moves[InGap][InGap] = anything();
  P.Moves[AtEnd][Beyond] = Bytes & ~Words.Letters;
  P.Moves[InGap][Beyond] = Bytes;
  return P;
}

Predictor::Prospect Predictor::ofLiteral(ExprRef E) {
  Prospect P = ofEmpty();
  for (std::size_t I = 0; I < E->Text.size() && P.isOpen(); ++I) {
    char Other = E->has(IgnoreCase) ? toUpper(E->Text[I]) : E->Text[I];
    P.append(ofByte(ByteSet()
                        .set(static_cast<unsigned char>(E->Text[I]))
                        .set(static_cast<unsigned char>(Other))));
  }
  return P;
}

Predictor::Prospect Predictor::ofWord(ExprRef E) {
  const WordTest &Test = M.testOf(E);
  if (E->has(Peeks)) {
    Prospect P = ofEmpty();
    P.EmptyAt = Test.Symbols;
    P.Moves[Start][Start] =
        (E->bytes() & Words.Initials).any() ? Test.Next : ByteSet();
    return P;
  }
  Prospect P = ofByte(E->bytes());
  P.Consume = Test.Symbols;
  // A keyword is consumed whole. A name may be longer than a lookup reads, and
  // only then can the match end inside the word.
  if (Lexicon::plainBytes(Test.Symbols).none())
    P.Moves[Start][Inside] = P.Moves[Inside][Inside] = {};
  return P;
}

Predictor::Prospect Predictor::ofRepeat(ExprRef E) {
  const Prospect Round = of(E->operand());
  Prospect P = E->Min ? Round : ofEmpty();
  // The closure of the matrix: add rounds until nothing changes.
  for (Prospect Before; Before != P;) {
    Before = P;
    P.append(Round);
    P.add(Before);
  }
  // A run of all letters does not stop in a word.
  if (E->isRun() && isSubset(Words.Letters, E->operand()->bytes()))
    P.Moves[Start][Start] = P.Moves[Start][Inside] =
        P.Moves[Inside][Inside] = {};
  return P;
}

Predictor::Prospect Predictor::ofLookahead(ExprRef E) {
  if (Table[E].Does & Irreversible)
    return ofOpaque(E);
  Prospect P = ofEmpty();
  if (E->is(Kind::Not)) {
    P.EmptyAt = symbolsAt(Table[E].EmptyAt);
    return P;
  }
  Prospect Inner = of(E->operand());
  P.EmptyAt = Inner.Consume | Inner.EmptyAt;
  for (unsigned At = Start; At < Beyond; ++At)
    P.Moves[At][At] = Inner.from(At);
  return P;
}

/// For what is known only by its facts.
Predictor::Prospect Predictor::ofOpaque(ExprRef E) {
  const Facts &F = Table[E];
  Prospect P = F.Nullable ? ofEmpty() : Prospect();
  P.Consume = symbolsAt(F.Consume);
  // A prediction must not skip an effect that backing up would keep, so such an
  // effect counts as getting Beyond. Only a probe at the very start may be
  // skipped, as the probe before the choice has recorded that position.
  bool IsIrreversible = F.Does & Irreversible;
  if ((F.Consume & Words.Initials).any())
    P.Moves[Start][Beyond].set();
  if (IsIrreversible || (F.Consume & Words.Letters).any())
    P.Moves[Inside][Beyond].set();
  P.Moves[AtEnd][Beyond] = P.Moves[InGap][Beyond] =
      IsIrreversible || (F.Consume & blanks()).any() ? anything() : F.Consume;
  return P;
}

Predictor::Prospect Predictor::ofSequence(ExprRef E) {
  Prospect P = E->isEmpty() ? ofEmpty() : of(E->Ops[0]);
  for (std::size_t I = 1; I < E->Ops.size() && P.isOpen(); ++I)
    P.append(of(E->Ops[I]));
  return P;
}

Predictor::Prospect Predictor::ofChoice(ExprRef E) {
  Prospect P;
  for (ExprRef Op : E->Ops)
    P.add(of(Op));
  return P;
}

Predictor::Prospect Predictor::compute(ExprRef E) {
  switch (E->K) {
  case Kind::Literal:
    return ofLiteral(E);
  case Kind::Byte:
    return ofByte(E->bytes());
  case Kind::Word:
    return ofWord(E);
  case Kind::Sequence:
    return ofSequence(E);
  case Kind::Choice:
    return ofChoice(E);
  case Kind::Repeat:
    return ofRepeat(E);
  case Kind::And:
  case Kind::Not:
    return ofLookahead(E);
  case Kind::Call:
    return Rules[E->Index];
  case Kind::Capture:
  case Kind::Skip:
  case Kind::Scope:
  case Kind::Node:
  case Kind::Group:
    return of(E->operand());
  default:
    return ofOpaque(E);
  }
}

Predictor::Prospect Predictor::of(ExprRef E) {
  if (!E->is(Kind::Choice) || (E->HasCalls && !IsSolved))
    return compute(E);
  if (auto Known = Choices.find(E); Known != Choices.end())
    return Known->second;
  Prospect P = compute(E);
  return Choices[E] = P;
}

Predictor::Predictor(const Module &M, FactTable &Table)
    : M(M), Words(*M.Words), Table(Table), Rules(M.Rules.size()) {
  solve(M, [&](RuleId Id, ExprRef Body) {
    Prospect P = of(Body);
    P.add(Rules[Id]);
    return std::exchange(Rules[Id], P) != P;
  });
  IsSolved = true;
}

WordTest Predictor::necessaryFor(ExprRef E) {
  Prospect P = of(E);
  return {P.Consume | P.EmptyAt, P.from(Start) | blanks()};
}
