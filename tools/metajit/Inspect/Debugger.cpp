//===- Debugger.cpp - Stopping a run, and looking at it -------------------===//

#include "Inspect/Debugger.h"
#include "IO/Console.h"

#include <ranges>
#include <utility>

using namespace metajit;
using namespace metajit::cli;

/// A list longer than this is cut short.
constexpr std::size_t MaxShown = 100;

void Debugger::reset() {
  Current = nullptr;
  Calls.clear();
  StopWithin = 0;
  Final.reset();
}

void Debugger::enter(const RuleCall &Call) {
  Trace.enter(Call);
  Calls.resize(Call.Depth);
  Calls.push_back({std::string(Call.Rule), Call.location()});
  if (Call.Depth < StopWithin || Breakpoints.contains(Call.Rule))
    stop(Call, describeEntry(Call));
}

void Debugger::leave(const RuleCall &Call, bool Matched) {
  Trace.leave(Call, Matched);
  Calls.resize(Call.Depth);
  if (!Call.Depth)
    Final = Call.snapshot();
  if (Call.Depth < StopWithin)
    stop(Call, describeExit(Call, Matched));
}

void Debugger::step(std::string_view Line) { Trace.step(Line); }

void Debugger::stop(const RuleCall &Call, const std::string &Event) {
  printMessage("stopped: " + Event + '\n');
  StopWithin = 0;
  Current = &Call;
  try {
    Stopped();
  } catch (...) {
    reset();
    throw;
  }
  Current = nullptr;
}

static std::string describeRest(std::size_t Count) {
  return Count > MaxShown ? "and " + std::to_string(Count - MaxShown) + " more"
                          : "";
}

std::string Debugger::describeCalls() const {
  std::string Text;
  for (const auto &[Rule, Start] :
       Calls | std::views::reverse | std::views::take(MaxShown))
    Text += "in " + printable(Rule) + " from " + std::to_string(Start.Line) +
            ':' + std::to_string(Start.Column) + '\n';
  std::string Rest = describeRest(Calls.size());
  return Rest.empty() ? Text : Text + Rest + '\n';
}

std::optional<Snapshot> Debugger::snapshot() const {
  return Current ? Current->snapshot() : Final;
}

std::string cli::describeEntries(std::string_view Title,
                                 const std::vector<Snapshot::Entry> &Entries) {
  std::string Text =
      std::string(Title) + (Entries.empty() ? ": none\n" : ":\n");
  for (const auto &[Name, Values] : Entries) {
    Text += "  " + printable(Name);
    const char *Separator = " = ";
    for (const std::string &Value : Values | std::views::take(MaxShown))
      Text += std::exchange(Separator, ", ") + printable(Value);
    std::string Rest = describeRest(Values.size());
    Text += (Rest.empty() ? Rest : ' ' + Rest) + '\n';
  }
  return Text;
}
