//===- Loops.cpp - Loops in shapes that run fast --------------------------===//
//
// The engines scan a *run*, which is a loop over one class, many bytes at a
// time. These three rewrites bring out runs, and spare a loop from backing up:
//
//   1. (c / x)*   =>  c* (x c*)*
//
// Here c is the class of characters at which a round does nothing but consume
// that character. So `(!x .)*` becomes a search for the first byte of x. If c
// makes a leaf, c* makes a run of leaves.
//
//   2. (w x)* w   =>  w (x w)*
//
// Here w cannot fail, as white space cannot. Both run w x w ... w, but the
// first gives up its last w and matches it again.
//
//   3. (c !x)* c  =>  c (!x c)* &x
//
// Both consume up to the first x after a c, and the first rewrite applies to
// the second form.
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
  CharSet soleCharacters(ExprRef E, std::uint32_t Tag);
  ExprRef asSearch(ExprRef Loop, ExprRef Last);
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

/// The tag of the leaf that \p E makes of one character, or else 0.
static std::uint32_t tagOfCharacter(ExprRef E, bool Bytes) {
  bool IsLeaf =
      E->is(Kind::Node) && !E->Flags &&
      (E->Index & (TreeEntry::Leaf | tag::Irregular)) == TreeEntry::Leaf;
  return IsLeaf && asCharacter(E->operand(), Bytes) ? E->Index : 0;
}

/// The characters at which \p E surely matches just that, and does nothing
/// else. With a \p Tag, they are single bytes, and it makes such a leaf of
/// them.
CharSet LoopReshaper::soleCharacters(ExprRef E, std::uint32_t Tag) {
  if (Tag && tagOfCharacter(E, B.M.Bytes) == Tag) {
    CharSet Chars = *asCharacter(E->operand(), B.M.Bytes);
    return B.M.Bytes ? Chars : Chars.without({{128, MaxCodePoint}});
  }
  if (auto Chars = Tag ? std::nullopt : asCharacter(E, B.M.Bytes))
    return *Chars;
  CharSet Sole, Taken;
  if (E->is(Kind::Choice)) {
    for (ExprRef Op : E->Ops) {
      Sole.add(soleCharacters(Op, Tag).without(Taken));
      Taken.add(mayStart(Op));
    }
  } else if (E->is(Kind::Sequence) && !E->isEmpty()) {
    for (ExprRef Op : std::span(E->Ops).first(E->Ops.size() - 1)) {
      // At other characters, `!x` and `x?` both do nothing.
      if (!Op->isOptional() && !Op->is(Kind::Not))
        return {};
      Taken.add(mayStart(Op->operand()));
    }
    Sole = soleCharacters(E->Ops.back(), Tag).without(Taken);
  }
  return Sole;
}

/// The tag of the first such leaf that a round could be, or else 0.
static std::uint32_t findTag(ExprRef E, bool Bytes) {
  if (E->is(Kind::Sequence) && !E->isEmpty())
    return findTag(E->Ops.back(), Bytes);
  for (std::size_t I = 0; E->is(Kind::Choice) && I < E->Ops.size(); ++I)
    if (std::uint32_t Tag = findTag(E->Ops[I], Bytes))
      return Tag;
  return tagOfCharacter(E, Bytes);
}

/// The first rewrite. In a string, `([^"\\] / '\\' .)*` becomes
/// `[^"\\]* ('\\' . [^"\\]*)*`, so its plain text is scanned by vectors.
ExprRef LoopReshaper::splitRuns(ExprRef Loop) {
  ExprRef Body = Loop->operand();
  if (Loop->Min > 1 || Body->Ops.empty() || Table[Body].Nullable ||
      Table[Loop].Persists)
    return Loop;
  // In `([ ]+ / x)*`, one space to a round comes to the same.
  if (Body->is(Kind::Choice) && Body->operand()->isLoop() &&
      Body->operand()->Min == 1 && Body->operand()->operand()->is(Kind::Char)) {
    ExprList Ops = Body->Ops.vec();
    Ops[0] = Ops[0]->operand();
    Body = B.withOps(Body, Ops);
  }
  std::uint32_t Tag = 0;
  CharSet Sole = soleCharacters(Body, Tag);
  if (Sole.empty() && (Tag = findTag(Body, B.M.Bytes)))
    Sole = soleCharacters(Body, Tag);
  if (Sole.empty())
    return Loop;
  auto RunOf = [&](std::uint32_t Min) {
    ExprRef Run = B.repeat(B.character(Sole), Min);
    return Tag ? B.make({.K = Kind::Node,
                         .Index = Tag | tag::LeafRun,
                         .Ops = {Run}})
               : Run;
  };

  // What is left for the other characters.
  ExprList Others = Body->is(Kind::Choice) ? Body->Ops.vec() : ExprList{Body};
  std::erase_if(Others, [&](ExprRef Op) {
    auto Chars = Tag && tagOfCharacter(Op, B.M.Bytes) != Tag
                     ? std::nullopt
                     : asCharacter(Tag ? Op->operand() : Op, B.M.Bytes);
    return Chars && Chars->without(Sole).empty();
  });
  if (Others.empty())
    return RunOf(Loop->Min);
  ExprRef Run = RunOf(0);
  if (Loop->Min)
    return B.withOps(Loop, {B.sequence({Body, Run})});
  Body = Body->is(Kind::Choice) ? B.withOps(Body, Others) : Body;
  return B.sequence({Run, B.withOps(Loop, {B.sequence({Body, Run})})});
}

/// The third rewrite, of \p Loop and then \p Last; or null.
ExprRef LoopReshaper::asSearch(ExprRef Loop, ExprRef Last) {
  if (!Loop->isLoop() || Loop->Min || Loop->Flags ||
      Table[Loop].Does & ~effect::Nodes || Table[Last].Nullable)
    return nullptr;
  std::span Round = elementsOf(Loop->Ops[0]);
  if (Round.size() != 2 || !Round[1]->is(Kind::Not) ||
      !areEqual(Round[0], Last))
    return nullptr;
  return B.sequence({Last, B.repeat(B.sequence({Round[1], Last}), 0),
                     B.followedBy(Round[1]->operand())});
}

/// The second rewrite: \p E and then \p Space, with the loop that \p E ends in
/// rotated; or null. If that loop is in an optional part, as in
/// `(Item (w ',' Item)*)? w`, the empty alternative becomes
/// \p InPlaceOfNothing.
ExprRef LoopReshaper::rotated(ExprRef E, ExprRef Space,
                              ExprRef InPlaceOfNothing) {
  if (E->isLoop() && !E->Min && E->operand()->is(Kind::Sequence)) {
    ExprList Round = E->operand()->Ops.vec();
    if (Round.empty() || !areEqual(Round[0], Space))
      return nullptr;
    std::ranges::rotate(Round, Round.begin() + 1);
    if (Table[E->operand()].Nullable)
      return nullptr;
    return B.sequence({Space, B.withOps(E, {B.sequence(Round)})});
  }

  bool IsOptional = E->isOptional();
  if (!IsOptional && (!E->is(Kind::Sequence) || E->isEmpty()))
    return nullptr;
  ExprList Ops = E->Ops.vec();
  ExprRef &Last = IsOptional ? Ops.front() : Ops.back();
  Last = rotated(Last, Space, Space);
  if (!Last)
    return nullptr;
  if (IsOptional)
    Ops.back() = InPlaceOfNothing;
  return B.withOps(E, Ops);
}

ExprRef LoopReshaper::rotateIn(ExprRef Sequence) {
  // What is copied must stay small, or nested options would grow the grammar.
  constexpr std::uint32_t MaxSpaceSize = 32;
  ExprList Ops;
  for (ExprRef Op : Sequence->Ops) {
    const analysis::Facts &F = Table[Op];
    ExprRef Both = Ops.empty() ? nullptr : asSearch(Ops.back(), Op);
    if (!Both && !Ops.empty() && !F.CanFail && Op->Size <= MaxSpaceSize &&
        !(F.Does & (analysis::Irreversible | effect::Stateful)) &&
        !Table[Sequence].Persists) {
      // In `w (Item (w ',' Item)*)? w`, the last w has nothing to do if the
      // list is empty.
      bool IsSkipped = Op->isLoop() && !F.Does && Ops.size() > 1 &&
                       areEqual(Ops[Ops.size() - 2], Op);
      Both = rotated(Ops.back(), Op, IsSkipped ? B.empty() : Op);
    }
    if (Both)
      Ops.back() = Both;
    else
      Ops.push_back(Op);
  }
  return B.withOps(Sequence, Ops);
}

void transforms::reshapeLoops(Module &M, FactTable &Table) {
  LoopReshaper R(M, Table);
  // White space is one expression only until its runs are split.
  rewrite(R.B,
          [&](ExprRef E) { return E->is(Kind::Sequence) ? R.rotateIn(E) : E; });
  rewrite(R.B, [&](ExprRef E) { return E->isLoop() ? R.splitRuns(E) : E; });
}
