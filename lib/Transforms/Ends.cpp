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
// operations can go any distance, so a Probe follows each of those. All else
// looks no further than some fixed number of bytes beyond the last probe.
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

class ReachProber {
public:
  ReachProber(Module &M, std::size_t MaxLiteral);
  std::size_t run();

private:
  struct Probed {
    ExprRef E;
    /// How many bytes it may look at from its start, or from a probe in it.
    std::size_t Reach;
  };
  Probed visit(ExprRef E);
  Probed visitAnew(ExprRef E);
  Probed visitRepeat(ExprRef E);
  Probed visitOperation(ExprRef E);

  Module &M;
  Builder B;
  const Components Parts;
  /// The most that an operation which stands for literals may look at.
  std::size_t MaxOperation;
  ExprRef Probe;
  std::vector<std::size_t> Reaches;
  std::unordered_map<ExprRef, Probed> Done;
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

/// A call or a counted loop that may look further than this gets probes too.
constexpr std::size_t MaxUnprobed = 64;

ReachProber::ReachProber(Module &M, std::size_t MaxLiteral)
    : M(M), B(M), Parts(callGraph(M)),
      MaxOperation(MaxLiteral + M.Sizes.MaxJoined + 4),
      Probe(B.make({.K = Kind::Probe})), Reaches(M.Rules.size()) {
  M.Probes.resize(1);
}

ReachProber::Probed ReachProber::visitRepeat(ExprRef E) {
  auto [Round, Reach] = visit(E->operand());
  if (E->isRun()) {
    bool IsRestOfCharacter =
        !M.Bytes && isSubset(E->operand()->Bytes, byteRange(0x80, 0xBF));
    return IsRestOfCharacter ? Probed{E, 4}
                             : Probed{B.sequence({E, Probe}), E->Min + 1UL};
  }
  if (!E->isLoop() && Reach * E->Max <= MaxUnprobed)
    return {B.withOps(E, {Round}), Reach * E->Max};
  // One probe after the loop is enough, unless the loop may fail on its way.
  if (E->Min > 1 || E->has(Commits))
    return {B.withOps(E, {B.sequence({Round, Probe})}), Reach};
  return {B.sequence({B.withOps(E, {Round}), Probe}), Reach};
}

ReachProber::Probed ReachProber::visitOperation(ExprRef E) {
  const Traits &Is = E->Op->Is;
  if (Is.MatchesOperand)
    return {B.sequence({lookingFirst(B, Series::reachEndIn(false), E), Probe}),
            4};
  if (Is.Consumes.any() && !Is.IsInternal)
    return {B.sequence({E, Probe}), MaxOperation};
  if (M.Recovers && Is.Does & effect::Observable && !Is.IsInternal)
    return {B.sequence({Probe, B.action(Series::readProbes()), E}), 0};
  // An error leaves the loops around it before they get to their probes.
  return {Is.CanSucceed ? E : B.sequence({Probe, E}), 0};
}

ReachProber::Probed ReachProber::visit(ExprRef E) {
  if (auto Known = Done.find(E); Known != Done.end())
    return Known->second;
  Probed Made = visitAnew(E);
  return Done[E] = Made;
}

ReachProber::Probed ReachProber::visitAnew(ExprRef E) {
  if (E->is(Kind::Literal) || E->is(Kind::Byte))
    return {E, E->is(Kind::Byte) ? 1 : E->Text.size()};
  if (E->is(Kind::Word))
    return {E, Lexicon::Window + 2};
  if (E->is(Kind::Repeat))
    return visitRepeat(E);
  if (E->isLeafRun())
    return {B.sequence({E, Probe}), 2};
  if (E->Op)
    return visitOperation(E);
  if (E->is(Kind::Call))
    return Parts.IsCyclic[E->Index] || Reaches[E->Index] > MaxUnprobed
               ? Probed{B.sequence({Probe, E, Probe}), 0}
               : Probed{E, Reaches[E->Index]};
  std::size_t Reach = 0;
  ExprRef New = B.mapOps(E, [&](ExprRef Op) {
    Probed Part = visit(Op);
    Reach =
        E->is(Kind::Choice) ? std::max(Reach, Part.Reach) : Reach + Part.Reach;
    return Part.E;
  });
  return {New, Reach};
}

std::size_t ReachProber::run() {
  for (const std::vector<RuleId> &Members : Parts.Members)
    for (RuleId Id : Members) {
      auto [Body, Reach] = visit(M.Rules[Id].Body);
      M.Rules[Id].Body = Body;
      Reaches[Id] = Reach;
    }
  // A guard looks at one byte more.
  return std::ranges::max(Reaches) + 1;
}

std::size_t transforms::addReachProbes(Module &M, std::size_t MaxLiteral) {
  return ReachProber(M, MaxLiteral).run();
}
