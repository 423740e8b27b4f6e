//===- ControlFlow.cpp - The routines of a listing ------------------------===//

#include "Frontend/Machine/ControlFlow.h"
#include "IR/Graph.h"

#include <unordered_set>

using namespace metajit;
using namespace metajit::frontend::machine;

static Point pointAt(Address At, bool Flag) { return 2 * At + Flag; }

/// For each number below \p Count, the end of the chain that \p Step makes from
/// it: a number that is its own step, or else one on a cycle. All numbers on a
/// chain get its end at once, so the time is linear.
template <typename Function>
static std::vector<std::uint32_t> followToEnd(std::size_t Count,
                                              Function Step) {
  constexpr std::uint32_t Unseen = UINT32_MAX;
  std::vector<std::uint32_t> Ends(Count, Unseen), Path;
  for (std::uint32_t First = 0; First < Count; ++First) {
    std::uint32_t At = First;
    for (; Ends[At] == Unseen; At = Step(At))
      Path.push_back(Ends[At] = At);
    for (std::uint32_t Passed : std::exchange(Path, {}))
      Ends[Passed] = Ends[At];
  }
  return Ends;
}

ControlFlow::ControlFlow(const Code &Listing) : Listing(Listing) {
  const std::vector<Instruction> &All = Listing.Instructions;
  JumpTargets =
      followToEnd(2 * All.size(), [this](Point P) { return jumpFrom(P); });

  // No instruction branches without reading the flag. So from each address
  // there is one path, into any calls, to the first instruction that reads or
  // sets it.
  auto KeepingFlag = [&](Address At) {
    Instruction::KindType Kind = All[At].Kind;
    if (Kind == Instruction::Call || Kind == Instruction::Branch)
      return All[At].Target.At;
    return Kind == Instruction::Action ? At + 1 : At;
  };
  for (Address End : followToEnd(All.size(), KeepingFlag)) {
    Instruction::KindType Kind = All[End].Kind;
    ReadsFlag.push_back(Kind == Instruction::BranchIfTrue ||
                        Kind == Instruction::BranchIfFalse ||
                        Kind == Instruction::Diag ||
                        Kind == Instruction::Return);
  }
  findRoutines();
  findAbnormalExits();
}

/// The next point if \p P only passes control on, and otherwise \p P.
Point ControlFlow::jumpFrom(Point P) const {
  const Instruction &I = at(P);
  Point Taken = pointAt(I.Target.At, flagAt(P)), Following = P + 2;
  switch (I.Kind) {
  case Instruction::Branch:
    return Taken;
  case Instruction::BranchIfTrue:
    return flagAt(P) ? Taken : Following;
  case Instruction::BranchIfFalse:
    return flagAt(P) ? Following : Taken;
  case Instruction::Set:
    return Following | 1;
  case Instruction::Diag:
    return flagAt(P) ? Following : P;
  default:
    return P;
  }
}

/// The one point that stands for all that behave as \p P does: past any jumps,
/// and with the flag cleared if nothing reads it. The result is a jump only in
/// an endless loop of jumps.
Point ControlFlow::canonical(Point P) const {
  P = JumpTargets[P];
  return pointAt(P / 2, flagAt(P) && ReadsFlag[P / 2]);
}

ControlFlow::Successors ControlFlow::after(Point P) const {
  switch (at(P).Kind) {
  case Instruction::Call:
  case Instruction::Test: {
    Point Else = canonical(pointAt(P / 2 + 1, false));
    bool IsError = at(Else).Kind == Instruction::Diag && !flagAt(Else);
    return {canonical(pointAt(P / 2 + 1, true)),
            IsError ? std::nullopt : std::optional(Else)};
  }
  case Instruction::Action:
    return {canonical(P + 2)};
  case Instruction::Diag:
    return flagAt(P) ? Successors{P} : Successors{};
  case Instruction::Return:
  case Instruction::Halt:
  case Instruction::End:
    return {};
  default:
    return {P};
  }
}

ControlFlow::Key ControlFlow::keyOfCallee(Point P) const {
  const Label &Called = at(P).Target;
  return {Called.Range.text().data(), canonical(pointAt(Called.At, flagAt(P)))};
}

/// The points of \p From, and then all that follow them in the same call.
std::vector<Point> ControlFlow::reach(std::vector<Point> From) const {
  std::unordered_set<Point> Seen(From.begin(), From.end());
  for (std::size_t I = 0; I < From.size(); ++I) {
    auto [Next, Else] = after(From[I]);
    for (std::optional<Point> To : {Next, Else})
      if (To && Seen.insert(*To).second)
        From.push_back(*To);
  }
  return From;
}

void ControlFlow::findRoutines() {
  constexpr std::size_t MaxPoints = 2'000'000;
  std::size_t NumPoints = 0;
  Routines.push_back({{}, {canonical(pointAt(Listing.Start, false))}});
  for (std::size_t I = 0; I < Routines.size(); ++I) {
    std::vector<Point> Points = reach(Routines[I].Points);
    if ((NumPoints += Points.size()) > MaxPoints || I > MaxGrammarRules)
      throw LoadError(Routines[I].Name,
                      "the listing has more than " +
                          (I > MaxGrammarRules
                               ? std::to_string(MaxGrammarRules) + " routines"
                               : std::to_string(MaxPoints) +
                                     " instructions, counting those that "
                                     "routines share once for each") +
                          ", which is the limit");
    for (Point P : Points)
      if (at(P).Kind == Instruction::Call)
        if (Key K = keyOfCallee(P); Indexes.emplace(K, Routines.size()).second)
          Routines.push_back({at(P).Target.Range, {K.second}});
    Routines[I].Points = std::move(Points);
  }
}

/// Sets Halts and FailsAfterInput. Both err towards true, which only costs some
/// code in the callers.
void ControlFlow::findAbnormalExits() {
  // Both properties spread from a callee to its callers, so each is a question
  // of reachability. An extra vertex, Source, has an edge to each routine that
  // has the property by its own instructions.
  auto Source = static_cast<std::uint32_t>(Routines.size());
  ir::Graph Halting(Source + 1), Failing(Source + 1);
  for (std::uint32_t I = 0; I < Source; ++I) {
    std::vector<Point> AfterInput;
    for (Point P : Routines[I].Points) {
      Instruction::KindType Kind = at(P).Kind;
      if (Kind == Instruction::Halt)
        Halting.addEdge(Source, I);
      if (Kind == Instruction::Call || Kind == Instruction::Test)
        AfterInput.push_back(*after(P).Next);
      if (Kind == Instruction::Call) {
        Halting.addEdge(callee(P), I);
        if (after(P).Else)
          Failing.addEdge(callee(P), I);
      }
    }
    if (std::ranges::any_of(reach(AfterInput), [this](Point P) {
          return at(P).Kind == Instruction::Return && !flagAt(P);
        }))
      Failing.addEdge(Source, I);
  }
  std::vector<bool> Halts = ir::reachableFrom(Halting, Source),
                    FailsAfterInput = ir::reachableFrom(Failing, Source);
  for (std::uint32_t I = 0; I < Source; ++I) {
    Routines[I].Halts = Halts[I];
    Routines[I].FailsAfterInput = FailsAfterInput[I];
  }
}
