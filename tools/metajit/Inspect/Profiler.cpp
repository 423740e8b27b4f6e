//===- Profiler.cpp - Calls, failures and time by rule --------------------===//

#include "Inspect/Profiler.h"
#include "IO/Format.h"
#include "metajit/Diagnostic.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::cli;

void Profiler::chargeTime() {
  if (Stack.empty())
    return;
  Clock::duration Spent = Clock::now() - Resumed;
  Stack.back().Rule->Self += Spent;
  Elapsed += Spent;
}

void Profiler::closeCallsFrom(std::size_t Depth) {
  for (; Stack.size() > Depth; Stack.pop_back()) {
    auto [Rule, Began] = Stack.back();
    // A recursive call's time is already inside the outermost one's.
    if (--Rule->Active == 0)
      Rule->Total += Elapsed - Began;
  }
}

void Profiler::enter(const RuleCall &Call) {
  // The time before a run's first call is no rule's.
  if (Call.Depth)
    chargeTime();
  closeCallsFrom(Call.Depth);
  auto Found = Costs.find(Call.Rule);
  Cost &Rule =
      Found == Costs.end() ? Costs[std::string(Call.Rule)] : Found->second;
  ++Rule.Calls;
  ++Rule.Active;
  Stack.push_back({&Rule, Elapsed});
  if (Inner)
    Inner->enter(Call);
  Resumed = Clock::now();
}

void Profiler::leave(const RuleCall &Call, bool Matched) {
  chargeTime();
  if (Matched && Call.Depth < Stack.size())
    ++Stack[Call.Depth].Rule->Matches;
  closeCallsFrom(Call.Depth);
  if (Inner)
    Inner->leave(Call, Matched);
  Resumed = Clock::now();
}

void Profiler::step(std::string_view Line) { Inner->step(Line); }

static std::string column(const std::string &Text) {
  constexpr std::size_t Width = 13;
  return std::string(Width - std::min(Text.size(), Width - 1), ' ') + Text;
}

std::string Profiler::report() {
  closeCallsFrom(0);
  std::vector<std::pair<std::string, Cost>> Rows(Costs.begin(), Costs.end());
  std::ranges::sort(Rows, [](const auto &A, const auto &B) {
    return A.second.Self != B.second.Self ? A.second.Self > B.second.Self
                                          : A.first < B.first;
  });
  std::string Table = column("calls") + column("failures") + column("self") +
                      column("total") + "  rule\n";
  for (const auto &[Name, Rule] : Rows)
    Table += column(std::to_string(Rule.Calls)) +
             column(std::to_string(Rule.Calls - Rule.Matches)) +
             column(formatTime(Rule.Self)) + column(formatTime(Rule.Total)) +
             "  " + printable(Name) + '\n';
  return Table;
}
