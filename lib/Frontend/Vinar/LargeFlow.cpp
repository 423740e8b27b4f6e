//===- LargeFlow.cpp - A Flow of any size, in parts -----------------------===//
//
// The states are cut into parts of PartSize, and each part becomes a rule with
// a Flow of its own. An edge to another part goes to a new exit state, which
// stores the number of the target in a slot and that of its part in the
// selector, and returns. An outer Flow then calls that part, whose first state
// branches on the slot.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/LargeFlow.h"

using namespace metajit;
using namespace metajit::ir;

constexpr std::uint32_t PartSize = 200;

static Operand number(std::size_t N) {
  return Operand::constant(std::to_string(N));
}

ExprRef frontend::vinar::makeLargeFlow(Builder &B, const ExprList &States,
                                       const std::vector<FlowEdges> &Edges) {
  if (States.size() <= PartSize)
    return B.flow(States, Edges, Finite);
  std::uint32_t NumParts = (States.size() + PartSize - 1) / PartSize;

  // State 0 of each part is its dispatch, so the others move up by one.
  Operand Resume = Operand::slot(B.M.addSlot());
  std::vector<FlowEdges> Entries(NumParts,
                                 {std::vector<std::uint32_t>(PartSize, 1)});
  for (std::uint32_t From = 0; From < States.size(); ++From)
    for (std::uint32_t To : Edges[From].Next)
      if (To < States.size() && To / PartSize != From / PartSize)
        Entries[To / PartSize].Next[To % PartSize] = To % PartSize + 1;

  ExprList Calls;
  FlowEdges Onward;
  for (std::uint32_t Part = 0; Part < NumParts; ++Part) {
    std::size_t First = std::size_t(Part) * PartSize;
    std::size_t Count = std::min<std::size_t>(PartSize, States.size() - First);
    ExprList Ops{B.move(Resume, Operand::selector())};
    Ops.insert(Ops.end(), &States[First], &States[First] + Count);
    std::vector<FlowEdges> Ways{Entries[Part]};
    Ways.insert(Ways.end(), &Edges[First], &Edges[First] + Count);

    std::unordered_map<std::uint32_t, std::uint32_t> Exits;
    auto Localize = [&](std::uint32_t To) {
      if (To == FlowEdges::Reject || To / PartSize == Part)
        return To == FlowEdges::Reject ? To : To % PartSize + 1;
      auto [Exit, IsNew] = Exits.try_emplace(To, Ops.size());
      if (IsNew)
        Ops.push_back(
            B.sequence({B.move(number(To % PartSize), Resume),
                        B.move(number(std::min(To / PartSize, NumParts)),
                               Operand::selector())}));
      return Exit->second;
    };
    for (FlowEdges &Way : std::span(Ways).subspan(1))
      std::ranges::transform(Way.Next, Way.Next.begin(), Localize);
    Ways.resize(Ops.size(), {{FlowEdges::Accept}});

    Calls.push_back(B.call(B.M.addRule(
        {.Name = "part", .Body = B.flow(Ops, std::move(Ways), Finite)})));
    Onward.Next.push_back(Part);
  }
  Onward.Next.push_back(FlowEdges::Accept);
  return B.flow(std::move(Calls), std::vector(NumParts, Onward), Finite);
}
