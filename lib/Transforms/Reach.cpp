//===- Reach.cpp - A bound on how far a program has looked ----------------===//
//
// The fast program of a stream must know whether it may have looked at the end
// of its input, and cannot afford a test for that before each of its own, as
// Ends.cpp adds. But only loops, recursion and some operations can go any
// distance, so a probe follows each of those, and records the farthest
// position:
//
//   [a-z]+ '=' [0-9]   =>   [a-z]+ @0 '=' [0-9]
//
// All else looks at no more than a fixed number of bytes beyond the last probe,
// which is the program's *reach*. It may be too large, which only makes the
// exact program run more often. This runs after all passes, so that it counts
// what those read ahead, such as a guard's byte and the lookup of a word.
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Runtime/Series.h"
#include "Transforms/Series.h"

#include <algorithm>
#include <unordered_map>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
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
  const Components SCCs;
  /// The most that an operation which stands for literals may look at.
  std::size_t MaxOperation;
  ExprRef Probe;
  std::vector<std::size_t> Reaches;
  std::unordered_map<ExprRef, Probed> Done;
};
} // namespace

/// A call or a counted loop that may look further than this gets probes too.
constexpr std::size_t MaxUnprobed = 64;

ReachProber::ReachProber(Module &M, std::size_t MaxLiteral)
    : M(M), B(M), SCCs(callGraph(M)),
      MaxOperation(MaxLiteral + M.Sizes.MaxJoined + 4),
      Probe(B.make({.K = Kind::Probe})), Reaches(M.Rules.size()) {
  M.Probes.resize(1);
}

ReachProber::Probed ReachProber::visitRepeat(ExprRef E) {
  auto [Round, Reach] = visit(E->operand());
  if (E->isRun()) {
    bool IsRestOfCharacter =
        !M.Bytes && isSubset(E->operand()->bytes(), byteRange(0x80, 0xBF));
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
  const Traits &Is = E->op()->Is;
  if (Is.MatchesOperand)
    return {B.sequence({B.action(Series::reachEndIn(false),
                                 {E->sources()[0].withoutPopping()}),
                        E, Probe}),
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
  if (E->op())
    return visitOperation(E);
  if (E->is(Kind::Call))
    return SCCs.IsCyclic[E->Index] || Reaches[E->Index] > MaxUnprobed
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
  for (ArrayRef<RuleId> Members : SCCs.Members)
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
