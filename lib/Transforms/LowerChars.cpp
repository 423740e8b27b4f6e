//===- LowerChars.cpp - From characters to bytes --------------------------===//
//
// The input is known to be valid UTF-8. A class tests its ASCII members first,
// as one byte, and then its wide members in one of three ways:
//
//   [^"]    Their leading bytes tell them, so nothing is decoded, and a run of
//           the class is a run of bytes.
//   [а-я]   They differ in little but their last byte, so they are spelled out:
//           D0 [B0-BF] / D1 [80-8F].
//   [\p{L}] Otherwise an operation decodes the character and looks it up. Equal
//           classes share that operation, and so its table.
//
//===----------------------------------------------------------------------===//

#include "Runtime/Literals.h"
#include "Runtime/WideClass.h"
#include "Support/Utf8.h"
#include "Transforms/Passes.h"

#include <map>
#include <unordered_map>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class CharLowering {
public:
  /// With no \p Shared, an expression is lowered anew in each of its places.
  CharLowering(Module &M, Rewritten *Shared) : B(M), Done(Shared) {}
  ExprRef visit(ExprRef E);

private:
  ExprRef spellOut(const CharSet &Wide);
  ExprRef lowerWide(const CharSet &Wide);
  ExprRef lowerClass(const CharSet &Chars, bool InLoop);

  Builder B;
  Rewritten *Done;
  std::unordered_map<CharSet, OperationRef,
                     decltype([](const CharSet &Set) { return Set.hash(); })>
      Lookups;
};
} // namespace

bool transforms::holdsAllWide(const CharSet &Chars) {
  return Chars.contains({0x80, 0xD7FF}) &&
         Chars.contains({0xE000, MaxCodePoint});
}

/// The bytes that a run of \p Chars may hold, if their leading bytes tell its
/// members from all other characters, as they do for [\0-\uFFFF].
static std::optional<ByteSet> bytesOfRun(const CharSet &Chars) {
  ByteSet Leads = Chars.leadBytes(), Wide = byteRange(128, 255);
  if ((Leads & Wide).none())
    return Leads;
  if (holdsAllWide(Chars))
    return Leads | Wide;
  CharSet Others = Chars.complement().without({{0xD800, 0xDFFF}});
  if ((Others.leadBytes() & Leads).any())
    return std::nullopt;
  return Leads | byteRange(0x80, 0xC1);
}

/// \p Wide as tests of bytes, or null if that would take much code.
ExprRef CharLowering::spellOut(const CharSet &Wide) {
  std::map<std::string, ByteSet> LastBytes;
  for (CharSet::Range R : Wide.ranges())
    // Each block of 64 code points has all but its last byte in common.
    for (char32_t Low = R.Low; Low <= R.High; Low = (Low | 63) + 1) {
      std::string Prefix;
      appendUtf8(Prefix, Low);
      Prefix.pop_back();
      char32_t High = std::min<char32_t>(R.High, Low | 63);
      LastBytes[Prefix] |= byteRange(0x80 + Low % 64, 0x80 + High % 64);
      if (LastBytes.size() > B.M.Sizes.MaxWidePrefixes)
        return nullptr;
    }
  ExprList Spellings;
  for (const auto &[Prefix, Last] : LastBytes)
    Spellings.push_back(B.sequence({B.literal(Prefix), B.byte(Last)}));
  return B.choice(Spellings);
}

ExprRef CharLowering::lowerWide(const CharSet &Wide) {
  if (ExprRef Spelled = spellOut(Wide))
    return Spelled;
  OperationRef &Lookup = Lookups[Wide];
  if (!Lookup)
    Lookup = ops::matchWide(Wide,
                            Wide.ranges().size() > B.M.Sizes.MaxSearchedRanges);
  return B.action(Lookup);
}

/// With \p InLoop, the result may match several characters at once.
ExprRef CharLowering::lowerClass(const CharSet &Chars, bool InLoop) {
  if (B.M.Bytes || Chars.empty() || Chars.ranges().back().High < 128)
    return B.byte(Chars.asBytes());
  if (bytesOfRun(Chars))
    return B.sequence({B.byte(Chars.leadBytes()),
                       B.repeat(B.byte(byteRange(0x80, 0xBF)), 0)});
  ExprRef Wide = lowerWide(Chars.without({{0, 127}}));
  ByteSet Ascii = Chars.asBytes() & byteRange(0, 127);
  if (Ascii.none())
    return Wide;
  return B.choice({InLoop ? B.repeat(B.byte(Ascii), 1) : B.byte(Ascii), Wide});
}

ExprRef CharLowering::visit(ExprRef E) {
  if (E->is(Kind::Char))
    return lowerClass(E->chars(), /*InLoop=*/false);
  if (E->is(Kind::Literal) && E->Text.size() > B.M.Sizes.MaxLiteral)
    return B.action(ops::matchText(std::string(E->Text), E->has(IgnoreCase)));
  // A loop with no count and a lookahead need not know where one character
  // ends, so they can test bytes.
  bool IsBlind = (E->isLoop() && E->Min <= 1) || E->isLookahead();
  if (IsBlind && !B.M.Bytes && E->operand()->is(Kind::Char)) {
    const CharSet &Chars = E->operand()->chars();
    std::optional<ByteSet> Bytes = bytesOfRun(Chars);
    return B.withOps(E,
                     {Bytes ? B.byte(*Bytes) : lowerClass(Chars, E->isLoop())});
  }
  return B.mapOps(E, [&](ExprRef Op) {
    return Done ? Done->get(Op, [&] { return visit(Op); }) : visit(Op);
  });
}

void transforms::lowerChars(Module &M) {
  Rewritten Done(M);
  CharLowering Lowering(M, &Done);
  for (Rule &R : M.Rules)
    R.Body = Lowering.visit(R.Body);
}

void transforms::lowerChars(Module &M, RuleId Only) {
  M.Rules[Only].Body = CharLowering(M, nullptr).visit(M.Rules[Only].Body);
}
