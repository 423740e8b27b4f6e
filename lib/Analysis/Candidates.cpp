//===- Candidates.cpp - What a match must look like -----------------------===//
//
// A search should not try its grammar at every byte. This works out what the
// text must look like where a match starts, so that Runtime/Finder.h can scan
// for that with vectors.
//
// The start rule is opened up into a flat sequence. From its back to its front,
// each element gets a *head*: a set for each of the next few bytes, which the
// text must fit from that element on. The head of the first element tells where
// a match can start. If another is much rarer, it becomes the *anchor*: the
// search scans for that, and then goes back over the bytes that may lead up to
// it. For `[0-9]+ ':' [0-9]{2}`:
//
//   the first head   [0-9] [0-9:] [0-9:] ...
//   the anchor       [0-9] ':' [0-9] [0-9]
//
//===----------------------------------------------------------------------===//

#include "Analysis/Candidates.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
/// A set for each of the next bytes, as far as they are known. An empty list
/// allows any text, and no list at all stands for an expression that never
/// matches.
using Head = std::optional<std::vector<ByteSet>>;

class Candidates {
public:
  Candidates(const Module &M, FactTable &Table)
      : M(M), Table(Table), IsCounted(M.Rules.size()) {}
  Finder find(ExprRef Match);

private:
  Head headOf(ExprRef E, Head Next);
  Head headOfRepeat(ExprRef E, Head Next);
  Head withLastOf(ExprRef E, Head Next);
  void addBytes(ExprRef E, ByteSet &Bytes);
  std::size_t maxLength(ExprRef E);

  const Module &M;
  FactTable &Table;
  std::vector<bool> IsCounted;
  /// How many more expressions one walk may visit. Calls are followed, so this
  /// is what ends recursion; beyond it, the answer is the least precise one.
  int Budget = 0;
};
} // namespace

constexpr int BudgetPerQuestion = 1000;
constexpr std::size_t NoMaxLength = UINT32_MAX;

static void openUp(const Module &M, ExprRef E, ExprList &Elements,
                   int &Budget) {
  if (E->is(Kind::Sequence))
    for (ExprRef Op : E->Ops)
      openUp(M, Op, Elements, Budget);
  else if (E->isWrapper())
    openUp(M, E->operand(), Elements, Budget);
  else if (E->is(Kind::Call) && M.Rules[E->Index].isPlain() && --Budget > 0)
    openUp(M, M.Rules[E->Index].Body, Elements, Budget);
  else
    Elements.push_back(E);
}

/// What \p E matches one after another, with the first few calls opened up.
static ExprList flatten(const Module &M, ExprRef E) {
  ExprList Elements;
  int Calls = 64;
  openUp(M, E, Elements, Calls);
  return Elements;
}

static ByteSet bytesOfLetter(char C, bool IgnoreCase) {
  return ByteSet()
      .set(static_cast<unsigned char>(C))
      .set(static_cast<unsigned char>(IgnoreCase ? toUpper(C) : C));
}

static Head prepend(const ByteSet &First, Head Rest) {
  if (Rest) {
    Rest->insert(Rest->begin(), First);
    Rest->resize(std::min(Rest->size(), Pattern::MaxSize));
  }
  return Rest;
}

/// The head of a choice, which is known only as far as both are.
static Head unite(Head A, Head B) {
  if (!A || !B)
    return A ? A : B;
  A->resize(std::min(A->size(), B->size()));
  for (std::size_t I = 0; I < A->size(); ++I)
    (*A)[I] |= (*B)[I];
  return A;
}

/// As prepend(), for a character of UTF-8 that starts with one of \p Leads.
static Head prependCharacter(const ByteSet &Leads, Head Rest) {
  Head All;
  for (const ByteSet &OfOneSize :
       {byteRange(0, 0xBF), byteRange(0xC0, 0xDF), byteRange(0xE0, 0xEF),
        byteRange(0xF0, 0xFF)}) {
    if ((Leads & OfOneSize).any())
      All = unite(std::move(All), prepend(Leads & OfOneSize, Rest));
    Rest = prepend(byteRange(0x80, 0xBF), std::move(Rest));
  }
  return All;
}

static Head unknownHead() { return std::vector<ByteSet>(); }

Head Candidates::headOfRepeat(ExprRef E, Head Next) {
  // Each step looks one round further into the loop. What lies beyond is
  // unknown, which is valid wherever the steps stop.
  std::size_t Steps = E->operand()->Ops.empty() ? Pattern::MaxSize : 2;
  std::size_t Optional = E->Max - E->Min;
  Head Rest = Optional > Steps ? unknownHead() : Next;
  for (std::size_t I = std::min(Optional, Steps); I--;)
    Rest = unite(Next, headOf(E->operand(), Rest));
  if (E->Min > Pattern::MaxSize)
    Rest = unknownHead();
  for (std::size_t I = std::min<std::size_t>(E->Min, Pattern::MaxSize); I--;)
    Rest = headOf(E->operand(), Rest);
  return Rest;
}

/// The head of \p E followed by something that has the head \p Next.
Head Candidates::headOf(ExprRef E, Head Next) {
  auto FromFacts = [&] {
    return Table[E].Nullable ? unknownHead()
                             : prepend(Table[E].Consume, unknownHead());
  };
  if (--Budget < 0 && (E->HasCalls || !E->Ops.empty()))
    return FromFacts();
  if (E->isWrapper() || E->is(Kind::Skip))
    return headOf(E->operand(), std::move(Next));
  switch (E->K) {
  case Kind::Literal:
    if (E->Text.size() > Pattern::MaxSize)
      Next = unknownHead();
    for (std::size_t I = std::min(E->Text.size(), Pattern::MaxSize); I--;)
      Next = prepend(bytesOfLetter(E->Text[I], E->has(IgnoreCase)), Next);
    return Next;
  case Kind::Byte:
  case Kind::Char:
    return M.Bytes ? prepend(Table[E].Consume, std::move(Next))
                   : prependCharacter(Table[E].Consume, std::move(Next));
  case Kind::Sequence:
    for (std::size_t I = E->Ops.size(); I--;)
      Next = headOf(E->Ops[I], std::move(Next));
    return Next;
  case Kind::Choice: {
    Head All;
    for (ExprRef Op : E->Ops)
      All = unite(std::move(All), headOf(Op, Next));
    return All;
  }
  case Kind::Repeat:
    return headOfRepeat(E, std::move(Next));
  case Kind::Call:
    return M.Rules[E->Index].Cycle
               ? FromFacts()
               : headOf(M.Rules[E->Index].Body, std::move(Next));
  case Kind::Action:
    if (E->op() && !E->op()->Is.CanSucceed)
      return std::nullopt;
    return E->op() && E->op()->Is.Consumes.any() ? unknownHead() : Next;
  case Kind::And:
  case Kind::Not:
  case Kind::Cut:
  case Kind::Wrap:
    return Next;
  default:
    return FromFacts();
  }
}

/// \p Next, after the last byte of \p E if that is a run of single bytes.
Head Candidates::withLastOf(ExprRef E, Head Next) {
  if (!E->isLoop() || !E->Min || !E->operand()->is(Kind::Char) ||
      (!M.Bytes && (Table[E].Consume & byteRange(128, 255)).any()))
    return Next;
  return prepend(Table[E].Consume, std::move(Next));
}

/// Adds all that \p E may consume. The rules that earlier calls have met are in
/// \p Bytes already.
void Candidates::addBytes(ExprRef E, ByteSet &Bytes) {
  if (E->isLookahead())
    return;
  if (E->is(Kind::Literal))
    for (char C : E->Text)
      Bytes |= bytesOfLetter(C, E->has(IgnoreCase));
  if (E->is(Kind::Byte) || E->is(Kind::Char)) {
    Bytes |= Table[E].Consume;
    if (!M.Bytes && (Table[E].Consume & byteRange(128, 255)).any())
      Bytes |= byteRange(0x80, 0xBF);
  }
  if (E->op() && E->op()->Is.Consumes.any())
    Bytes.set();
  if (E->is(Kind::Call) && !IsCounted[E->Index]) {
    IsCounted[E->Index] = true;
    addBytes(M.Rules[E->Index].Body, Bytes);
  }
  for (ExprRef Op : E->Ops)
    addBytes(Op, Bytes);
}

/// An upper bound on the bytes that \p E consumes, or NoMaxLength.
std::size_t Candidates::maxLength(ExprRef E) {
  if (--Budget < 0 || E->isLoop() || E->is(Kind::Flow) ||
      (E->op() && E->op()->Is.Consumes.any()))
    return NoMaxLength;
  if (E->is(Kind::Call))
    return maxLength(M.Rules[E->Index].Body);
  if (E->isLookahead())
    return 0;
  std::size_t Length = E->is(Kind::Literal) ? E->Text.size()
                       : E->is(Kind::Char)  ? 4
                                            : E->is(Kind::Byte);
  for (ExprRef Op : E->Ops)
    Length = E->is(Kind::Choice) ? std::max(Length, maxLength(Op))
                                 : Length + maxLength(Op);
  Length = std::min(Length, NoMaxLength) * (E->is(Kind::Repeat) ? E->Max : 1);
  return std::min(Length, NoMaxLength);
}

Finder Candidates::find(ExprRef Match) {
  ExprList Elements = flatten(M, Match);
  std::vector<Head> Heads(Elements.size() + 1, unknownHead());
  for (std::size_t I = Elements.size(); I--;) {
    Budget = BudgetPerQuestion;
    Heads[I] = headOf(Elements[I], Heads[I + 1]);
  }

  std::vector<ByteSet> First = Heads[0].value_or(std::vector{ByteSet()});
  if (First.empty())
    First.push_back(Table[Match].Consume);
  if (!M.Bytes)
    First[0] &= ~byteRange(0x80, 0xBF);
  Finder Found{.Head = Pattern(First)};

  // An anchor is a second scan, so it must be clearly rarer than the head.
  double Best = Found.Head.frequency() / 2;
  // What may stand between the start of a match and the element I, and how long
  // that may be.
  ByteSet Lead;
  std::size_t MaxLead = 0;
  for (std::size_t I = 1; I < Elements.size(); ++I) {
    addBytes(Elements[I - 1], Lead);
    Budget = BudgetPerQuestion;
    MaxLead = std::min(MaxLead + maxLength(Elements[I - 1]), NoMaxLength);
    if (!Heads[I])
      continue;
    // Each anchor that is found makes candidates of the text before it, the
    // more so if that may hold spaces or line ends.
    Pattern Anchor(*withLastOf(Elements[I - 1], Heads[I]));
    double Cost = Anchor.frequency();
    if (MaxLead == NoMaxLength)
      Cost *= (Lead[' '] ? 4 : 1) * (Lead['\n'] && Lead.count() > 128 ? 64 : 1);
    if (Cost < Best) {
      Best = Cost;
      Found = {Found.Head, Anchor, {}, MaxLead};
      for (unsigned Byte = 0; Byte < 256; ++Byte)
        Found.Lead[Byte] = Lead[Byte];
    }
  }
  return Found;
}

Finder analysis::findCandidates(const Module &M, FactTable &Table,
                                ExprRef Match) {
  return Candidates(M, Table).find(Match);
}

ExprList analysis::findLeadingRun(const Module &M, ExprRef Match) {
  ExprList Elements = flatten(M, Match);
  std::size_t At = !Elements.empty() && Elements[0]->is(Kind::Char);
  if (At == Elements.size() || !Elements[At]->isLoop() ||
      !Elements[At]->operand()->is(Kind::Char))
    return {};
  Elements.resize(At + 1);
  return Elements;
}
