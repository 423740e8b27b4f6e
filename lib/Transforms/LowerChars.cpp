//===- LowerChars.cpp - From characters to bytes --------------------------===//
//
// The input is known to be valid UTF-8. So a class that holds everything beyond
// ASCII needs no decoding: a run of it is a run of bytes.
//
//===----------------------------------------------------------------------===//

#include "Runtime/CoreOperations.h"
#include "Support/Utf8.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::ir;

static bool holdsAllWide(const CharSet &Chars) {
  return CharSet{{0x80, 0xD7FF}, {0xE000, MaxCodePoint}}.without(Chars).empty();
}

static ExprRef lowerChar(Builder &B, const CharSet &Chars) {
  CharSet Wide = Chars.without({{0, 127}});
  if (B.M.Bytes || Wide.empty())
    return B.byte(Chars.asBytes());
  if (holdsAllWide(Chars))
    return B.sequence({B.byte(Chars.leadBytes()),
                       B.repeat(B.byte(byteRange(0x80, 0xBF)), 0)});
  ByteSet Narrow = Chars.asBytes() & byteRange(0, 127);
  ExprRef Decode = B.action(ops::matchWide(std::move(Wide)));
  return Narrow.any() ? B.choice({B.byte(Narrow), Decode}) : Decode;
}

static ExprRef lowerIn(Builder &B, ExprRef E, transforms::Rewritten &Done) {
  if (E->is(Kind::Char))
    return lowerChar(B, E->Chars);
  if (E->is(Kind::Literal) && E->Text.size() > B.M.Sizes.MaxLiteral)
    return B.action(ops::matchText(E->Text, E->has(IgnoreCase)));
  // These need not know where one character ends.
  bool IsBlind =
      (E->isLoop() && E->Min <= 1) || E->is(Kind::And) || E->is(Kind::Not);
  if (IsBlind && !B.M.Bytes && E->operand()->is(Kind::Char) &&
      holdsAllWide(E->operand()->Chars))
    return B.withOps(
        E, {B.byte(E->operand()->Chars.asBytes() | byteRange(128, 255))});
  return B.mapOps(E, [&](ExprRef Op) {
    return Done.get(Op, [&] { return lowerIn(B, Op, Done); });
  });
}

void transforms::lowerChars(Module &M) {
  Builder B(M);
  Rewritten Done(M);
  for (Rule &R : M.Rules)
    R.Body = lowerIn(B, R.Body, Done);
}
