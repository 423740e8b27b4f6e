//===- HotParts.cpp - Which parts are worth compiling ---------------------===//
//
// Compiling costs in proportion to the expressions, and saves in proportion to
// the ticks. In a real grammar most alternatives of even a hot rule never run,
// so a part is weighed, and compiled, without its cold attempts. Should one of
// those get hot later, it becomes a root of a later unit.
//
// A part pays if its expected ticks exceed TicksPerExpr for each expression.
// Those that do are taken greedily, by ticks per expression, until the unit is
// full.
//
//===----------------------------------------------------------------------===//

#include "API/HotParts.h"

using namespace metajit;
using namespace metajit::detail;
using analysis::Part;
using analysis::PartId;

namespace {
/// A root, with the attempts in it that are warm enough to come along.
struct Candidate {
  std::vector<PartId> Parts;
  std::size_t Size = 0;
  double Ticks = 0;
};
} // namespace

/// Adds \p E to \p Into. An attempt with at most \p MaxCold ticks is left out,
/// and counts as the one expression that calls it.
static void gather(const analysis::Program &P, ir::ExprRef E,
                   std::span<const std::uint32_t> Ticks, std::uint32_t MaxCold,
                   Candidate &Into) {
  ++Into.Size;
  for (std::uint32_t I = 0; I < E->Ops.size(); ++I) {
    PartId Id = P.parts().ofAttempt(E, I);
    if (Id != analysis::NoPart && Ticks[Id] <= MaxCold) {
      ++Into.Size;
      continue;
    }
    if (Id != analysis::NoPart) {
      Into.Parts.push_back(Id);
      Into.Ticks += Ticks[Id];
    }
    gather(P, E->Ops[I], Ticks, MaxCold, Into);
  }
}

Choice detail::chooseHotParts(const analysis::Program &P,
                              std::span<const std::uint32_t> Ticks,
                              double Outlook, std::size_t MaxSize,
                              double MinGain) {
  // An attempt is cold if it runs in fewer than one of so many runs of its
  // root.
  constexpr std::uint32_t Rarely = 32;
  const Thresholds &Costs = P.M.Sizes;
  std::vector<Candidate> Worthy;
  for (PartId Id = 0; Id < Ticks.size(); ++Id) {
    const Part &Root = P.parts()[Id];
    // An attempt whose parent still has ticks is compiled inside that parent.
    if (!Ticks[Id] ||
        (Root.Kind == Part::Attempt && Ticks[Root.Parent] > Ticks[Id] / Rarely))
      continue;
    Candidate Found{{Id}, 0, double(Ticks[Id])};
    gather(P, Root.body(), Ticks, Ticks[Id] / Rarely, Found);
    if (Found.Ticks * Outlook >= double(Found.Size) * Costs.TicksPerExpr)
      Worthy.push_back(std::move(Found));
  }
  std::ranges::stable_sort(Worthy, std::greater(), [](const Candidate &Each) {
    return Each.Ticks / double(Each.Size);
  });

  Choice Made;
  std::vector<bool> IsCovered(Ticks.size());
  double Gain = 0;
  for (const Candidate &Each : Worthy) {
    if (IsCovered[Each.Parts[0]])
      continue;
    Gain += Each.Ticks * Outlook - double(Each.Size) * Costs.TicksPerExpr;
    if (Made.Parts.Size > MaxSize)
      continue;
    Made.Parts.Roots.push_back(Each.Parts[0]);
    Made.Parts.Size += Each.Size;
    for (PartId Id : Each.Parts) {
      IsCovered[Id] = true;
      Made.Covered.push_back(Id);
    }
  }
  if (Gain < MinGain)
    return {};
  for (PartId Id = 0; Id < Ticks.size(); ++Id)
    Made.Parts.IsLeftOut.push_back(P.parts()[Id].Kind == Part::Attempt &&
                                   !IsCovered[Id]);
  return Made;
}
