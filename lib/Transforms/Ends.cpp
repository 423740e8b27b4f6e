//===- Ends.cpp - Telling when a program looks at the end -----------------===//
//
// More input can change a match only if some test has looked at the end of what
// there is. The engines look ahead as they please, so this is written into the
// IR, in one of two ways.
//
// Exactly, before any pass has run. Each test first asks whether it is at the
// end:
//
//   [a-z]   =>   (!. reach-end)? [a-z]
//
// Text is skipped after the last token of a record too, and that must not hold
// the record back. So skipping that looks at the end goes to the end, and it is
// the next test, if there is any, that finds itself there.
//
// Or cheaply, after all passes have run. Only loops, recursion and some
// operations can go any distance, so a Note follows each of those. All else
// looks no further than some fixed number of bytes beyond the last note.
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Runtime/Series.h"
#include "Transforms/Series.h"

#include <algorithm>
#include <map>
#include <unordered_map>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class ExplicitEnds {
public:
  explicit ExplicitEnds(Module &M);
  void run();

private:
  RuleId instance(RuleId Id, bool InSkip);
  ExprRef visit(ExprRef E, bool InSkip);
  ExprRef visitAnew(ExprRef E, bool InSkip);
  ExprRef visitSkip(ExprRef E);

  Module &M;
  Builder B;
  FactTable Table;
  const std::vector<Rule> Old;
  bool Skips = false;
  /// All three by whether it is skipped text that is being read.
  Rewritten Done[2];
  ExprRef AtEnd[2];
  OperationRef InText[2] = {Series::reachEndIn(false),
                            Series::reachEndIn(true)};
  std::map<std::pair<RuleId, bool>, RuleId> Instances;
  std::vector<std::pair<RuleId, bool>> Waiting;
};

class ReachNoter {
public:
  ReachNoter(Module &M, std::size_t MaxLiteral);
  std::size_t run();

private:
  struct Noted {
    ExprRef E;
    /// How many bytes it may look at from its start, or from a note in it.
    std::size_t Reach;
  };
  Noted visit(ExprRef E);
  Noted visitAnew(ExprRef E);
  Noted visitRepeat(ExprRef E);
  Noted visitOperation(ExprRef E);

  Module &M;
  Builder B;
  const Components Parts;
  /// The most that an operation which stands for literals may look at.
  std::size_t MaxOperation;
  ExprRef Note;
  std::vector<std::size_t> Reaches;
  std::unordered_map<ExprRef, Noted> Done;
};
} // namespace

/// \p Look on the operand of \p E, which is left in its place, and then \p E.
static ExprRef lookingFirst(Builder &B, OperationRef Look, ExprRef E) {
  Operand Text = E->Sources[0];
  if (Text.Kind == Operand::Stack)
    Text = Operand::peek(Text.Index, 0);
  return B.sequence({B.action(std::move(Look), {std::move(Text)}), E});
}

//===--- Exactly ----------------------------------------------------------===//

ExplicitEnds::ExplicitEnds(Module &M)
    : M(M), B(M), Table(M), Old(std::exchange(M.Rules, {})),
      Done{Rewritten(M), Rewritten(M)} {
  for (bool InSkip : {false, true})
    AtEnd[InSkip] =
        B.optional(B.sequence({B.notFollowedBy(B.byte(anything())),
                               B.action(Series::reachEnd(InSkip))}));
  for (const Rule &R : Old)
    forEach(R.Body, [this](ExprRef E) { Skips |= E->is(Kind::Skip); });
}

RuleId ExplicitEnds::instance(RuleId Id, bool InSkip) {
  auto [At, IsNew] = Instances.try_emplace({Id, InSkip}, M.Rules.size());
  if (IsNew) {
    M.addRule(Old[Id]);
    Waiting.push_back(At->first);
  }
  return At->second;
}

ExprRef ExplicitEnds::visitSkip(ExprRef E) {
  ExprRef Space = visit(E->operand(), /*InSkip=*/true);
  return B.withOps(
      E, {B.choice({B.catching(Space), B.action(Series::skipToEnd())})});
}

ExprRef ExplicitEnds::visit(ExprRef E, bool InSkip) {
  return Done[InSkip].get(E, [&] { return visitAnew(E, InSkip); });
}

ExprRef ExplicitEnds::visitAnew(ExprRef E, bool InSkip) {
  ExprRef Check = AtEnd[InSkip];
  B.at(E->Range);
  if (E->is(Kind::Call))
    return B.call(instance(E->Index, InSkip));
  // If skipping can raise an error, as for a comment that is never closed, the
  // record depends on it. It then waits for more input, as any other test does.
  if (E->is(Kind::Skip) && !InSkip && !(Table.known(E).Does & effect::Halts))
    return visitSkip(E);
  if (E->is(Kind::Literal) && E->Text.size() > 1) {
    ExprRef Begins =
        B.followedBy(B.literal(E->Text.substr(0, 1), E->has(IgnoreCase)));
    ExprRef IsCut = B.action(
        Series::reachEndInLiteral(E->Text, E->has(IgnoreCase), InSkip));
    return B.sequence(
        {Check, B.choice({E, B.sequence({Begins, IsCut, B.fail()})})});
  }
  if (E->is(Kind::Literal) || E->is(Kind::Byte) || E->is(Kind::Char))
    return B.sequence({Check, E});
  if (E->isLoop() && E->Min <= 1 && E->operand()->is(Kind::Char))
    return B.sequence({Check, E, Check});
  if (E->Op && E->Op->Is.MatchesOperand)
    return lookingFirst(B, InText[InSkip], E);
  // .LINE and .COLUMN give the place after the skipped text, which may go on.
  if (E->Op && E->Op->Is.Locates && Skips)
    return B.sequence({Check, E});
  return B.mapOps(E, [&](ExprRef Op) { return visit(Op, InSkip); });
}

void ExplicitEnds::run() {
  M.Entry = instance(M.Entry, /*InSkip=*/false);
  while (!Waiting.empty()) {
    auto [Id, InSkip] = Waiting.back();
    Waiting.pop_back();
    ExprRef Body = visit(Old[Id].Body, InSkip);
    M.Rules[Instances.at({Id, InSkip})].Body = Body;
  }
}

void transforms::makeEndsExplicit(Module &M) { ExplicitEnds(M).run(); }

//===--- Cheaply ----------------------------------------------------------===//

/// A call or a counted loop that may look further than this gets notes too.
constexpr std::size_t MaxUnnoted = 64;

ReachNoter::ReachNoter(Module &M, std::size_t MaxLiteral)
    : M(M), B(M), Parts(callGraph(M)),
      MaxOperation(MaxLiteral + M.Sizes.MaxJoined + 4),
      Note(B.make({.K = Kind::Note})), Reaches(M.Rules.size()) {
  M.Notes.resize(1);
}

ReachNoter::Noted ReachNoter::visitRepeat(ExprRef E) {
  auto [Round, Reach] = visit(E->operand());
  if (E->isRun()) {
    bool IsRestOfCharacter =
        !M.Bytes && isSubset(E->operand()->Bytes, byteRange(0x80, 0xBF));
    return IsRestOfCharacter ? Noted{E, 4}
                             : Noted{B.sequence({E, Note}), E->Min + 1UL};
  }
  if (!E->isLoop() && Reach * E->Max <= MaxUnnoted)
    return {B.withOps(E, {Round}), Reach * E->Max};
  // One note after the loop is enough, unless the loop may fail on its way.
  if (E->Min > 1 || E->has(Firm))
    return {B.withOps(E, {B.sequence({Round, Note})}), Reach};
  return {B.sequence({B.withOps(E, {Round}), Note}), Reach};
}

ReachNoter::Noted ReachNoter::visitOperation(ExprRef E) {
  const Traits &Is = E->Op->Is;
  if (Is.MatchesOperand)
    return {B.sequence({lookingFirst(B, Series::reachEndIn(false), E), Note}),
            4};
  if (Is.Consumes.any() && !Is.IsInternal)
    return {B.sequence({E, Note}), MaxOperation};
  if (M.Recovers && Is.Does & effect::Observable && !Is.IsInternal)
    return {B.sequence({Note, B.action(Series::readNotes()), E}), 0};
  // An error leaves the loops around it before they get to their notes.
  return {Is.CanSucceed ? E : B.sequence({Note, E}), 0};
}

ReachNoter::Noted ReachNoter::visit(ExprRef E) {
  if (auto Known = Done.find(E); Known != Done.end())
    return Known->second;
  Noted Made = visitAnew(E);
  return Done[E] = Made;
}

ReachNoter::Noted ReachNoter::visitAnew(ExprRef E) {
  if (E->is(Kind::Literal) || E->is(Kind::Byte))
    return {E, E->is(Kind::Byte) ? 1 : E->Text.size()};
  if (E->is(Kind::Word))
    return {E, Lexicon::Window + 2};
  if (E->is(Kind::Repeat))
    return visitRepeat(E);
  if (E->isLeafRun())
    return {B.sequence({E, Note}), 2};
  if (E->Op)
    return visitOperation(E);
  if (E->is(Kind::Call))
    return Parts.IsCyclic[E->Index] || Reaches[E->Index] > MaxUnnoted
               ? Noted{B.sequence({Note, E, Note}), 0}
               : Noted{E, Reaches[E->Index]};
  std::size_t Reach = 0;
  ExprRef New = B.mapOps(E, [&](ExprRef Op) {
    Noted Part = visit(Op);
    Reach =
        E->is(Kind::Choice) ? std::max(Reach, Part.Reach) : Reach + Part.Reach;
    return Part.E;
  });
  return {New, Reach};
}

std::size_t ReachNoter::run() {
  for (const std::vector<RuleId> &Members : Parts.Members)
    for (RuleId Id : Members) {
      auto [Body, Reach] = visit(M.Rules[Id].Body);
      M.Rules[Id].Body = Body;
      Reaches[Id] = Reach;
    }
  // A guard looks at one byte more.
  return std::ranges::max(Reaches) + 1;
}

std::size_t transforms::noteReach(Module &M, std::size_t MaxLiteral) {
  return ReachNoter(M, MaxLiteral).run();
}
