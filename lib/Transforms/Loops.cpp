//===- Loops.cpp - Loops in shapes that run fast --------------------------===//
//
// Two rewrites:
//
//   (c / x)*   =>  c* (x c*)*    where the class c is all that a round does at
//                                most characters. `(!x .)*` becomes a search.
//   (w x)* w   =>  w (x w)*      where w cannot fail, as white space cannot.
//                                Both run w x w ... w, but the first gives up
//                                its last w and matches it again.
//
//===----------------------------------------------------------------------===//

#include "Support/Utf8.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class LoopReshaper {
public:
  LoopReshaper(Module &M, FactTable &Table) : B(M), Table(Table) {}
  ExprRef splitRuns(ExprRef Loop);
  ExprRef rotateIn(ExprRef Sequence);

  Builder B;

private:
  CharSet mayStart(ExprRef E);
  CharSet soleCharacters(ExprRef E);
  ExprRef rotated(ExprRef E, ExprRef Space, ExprRef InPlaceOfNothing);

  FactTable &Table;
};
} // namespace

/// The characters at which \p E may do anything but fail.
CharSet LoopReshaper::mayStart(ExprRef E) {
  ByteSet First = Table[E].first();
  if (B.M.Bytes)
    return CharSet::of(First);
  CharSet Chars = CharSet::of(First & byteRange(0, 127));
  if ((First & byteRange(128, 255)).any())
    Chars.add(128, MaxCodePoint);
  return Chars;
}

/// The characters at which \p E surely matches just that, and does nothing
/// else.
CharSet LoopReshaper::soleCharacters(ExprRef E) {
  if (auto Chars = asCharacter(E, B.M.Bytes))
    return *Chars;
  CharSet Sole, Taken;
  if (E->is(Kind::Choice)) {
    for (ExprRef Op : E->Ops) {
      Sole.add(soleCharacters(Op).without(Taken));
      Taken.add(mayStart(Op));
    }
  } else if (E->is(Kind::Sequence) && !E->isEmpty()) {
    for (ExprRef Op : std::span(E->Ops).first(E->Ops.size() - 1)) {
      if (!Op->is(Kind::Not))
        return {};
      Taken.add(mayStart(Op->operand()));
    }
    Sole = soleCharacters(E->Ops.back()).without(Taken);
  }
  return Sole;
}

ExprRef LoopReshaper::splitRuns(ExprRef Loop) {
  ExprRef Body = Loop->operand();
  if (Loop->Min > 1 || Body->Ops.empty() || Table[Body].Nullable ||
      !mayRegroup(B.M, Loop, Table))
    return Loop;
  CharSet Sole = soleCharacters(Body);
  if (Sole.empty())
    return Loop;
  ExprRef Run = B.repeat(B.character(Sole), 0);
  if (Loop->Min)
    return B.withOps(Loop, {B.sequence({Body, Run})});

  if (Body->is(Kind::Choice)) {
    ExprList Others = Body->Ops;
    std::erase_if(Others, [&](ExprRef Op) {
      auto Chars = asCharacter(Op, B.M.Bytes);
      return Chars && Chars->without(Sole).empty();
    });
    Body = B.withOps(Body, std::move(Others));
  }
  return B.sequence({Run, B.withOps(Loop, {B.sequence({Body, Run})})});
}

/// \p E and then \p Space, with the loop that \p E ends in rotated; or null.
ExprRef LoopReshaper::rotated(ExprRef E, ExprRef Space,
                              ExprRef InPlaceOfNothing) {
  if (E->isLoop() && !E->Min && E->operand()->is(Kind::Sequence)) {
    ExprList Round = E->operand()->Ops;
    if (Round.empty() || !areEqual(Round[0], Space))
      return nullptr;
    std::ranges::rotate(Round, Round.begin() + 1);
    if (Table[E->operand()].Nullable)
      return nullptr;
    return B.sequence({Space, B.withOps(E, {B.sequence(Round)})});
  }

  bool IsOptional =
      E->is(Kind::Choice) && E->Ops.size() == 2 && E->Ops[1]->isEmpty();
  if (!IsOptional && (!E->is(Kind::Sequence) || E->isEmpty()))
    return nullptr;
  ExprList Ops = E->Ops;
  ExprRef &Last = IsOptional ? Ops.front() : Ops.back();
  Last = rotated(Last, Space, Space);
  if (!Last)
    return nullptr;
  if (IsOptional)
    Ops.back() = InPlaceOfNothing;
  return B.withOps(E, std::move(Ops));
}

ExprRef LoopReshaper::rotateIn(ExprRef Sequence) {
  // What is copied must stay small, or nested options would grow the grammar.
  constexpr std::uint32_t MaxSpaceSize = 32;
  ExprList Ops;
  for (ExprRef Op : Sequence->Ops) {
    const analysis::Facts &F = Table[Op];
    ExprRef Both = nullptr;
    if (!Ops.empty() && !F.CanFail && Op->Size <= MaxSpaceSize &&
        !(F.Does & (analysis::Lasting | effect::Stateful)) &&
        mayRegroup(B.M, Sequence, Table)) {
      bool IsSkipped = Op->isLoop() && !F.Does && Ops.size() > 1 &&
                       areEqual(Ops[Ops.size() - 2], Op);
      Both = rotated(Ops.back(), Op, IsSkipped ? B.empty() : Op);
    }
    if (Both)
      Ops.back() = Both;
    else
      Ops.push_back(Op);
  }
  return B.withOps(Sequence, std::move(Ops));
}

void transforms::reshapeLoops(Module &M, FactTable &Table) {
  LoopReshaper R(M, Table);
  // White space is one expression only until its runs are split.
  rewrite(R.B,
          [&](ExprRef E) { return E->is(Kind::Sequence) ? R.rotateIn(E) : E; });
  rewrite(R.B, [&](ExprRef E) { return E->isLoop() ? R.splitRuns(E) : E; });
}
