//===- Tracer.cpp - Calls of rules, shown as they happen ------------------===//

#include "Inspect/Tracer.h"
#include "IO/Console.h"
#include "IO/Failure.h"
#include "IO/Format.h"
#include "Inspect/TreePrinter.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::cli;

void RuleSet::checkAgainst(const Grammar &G) const {
  if (Names.empty())
    return;
  std::vector<std::string> Known = G.names();
  for (const std::string &Name : Names)
    if (!std::ranges::binary_search(Known, Name))
      throw Failure("the grammar has no rule named " + inQuotes(Name));
}

std::string cli::describeEntry(const RuleCall &Call) {
  Location At = Call.location();
  return "> " + printable(Call.Rule) + ' ' + std::to_string(At.Line) + ':' +
         std::to_string(At.Column) + ' ' +
         excerpt(Call.Input.substr(Call.Start));
}

std::string cli::describeExit(const RuleCall &Call, bool Matched) {
  std::string Line = "< " + printable(Call.Rule);
  if (!Matched)
    return Line + " failed";
  return Line + " matched " +
         excerpt(Call.Input.substr(Call.Start, Call.Position - Call.Start));
}

void Tracer::closeCallsFrom(std::size_t Depth) {
  while (!Open.empty() && Open.back() >= Depth)
    Open.pop_back();
}

void Tracer::enter(const RuleCall &Call) {
  closeCallsFrom(Call.Depth);
  if (!Traced.contains(Call.Rule))
    return;
  printMessage(indentation(Open.size()) + describeEntry(Call) + '\n');
  Open.push_back(Call.Depth);
}

void Tracer::leave(const RuleCall &Call, bool Matched) {
  closeCallsFrom(Call.Depth);
  if (Traced.contains(Call.Rule))
    printMessage(indentation(Open.size()) + describeExit(Call, Matched) + '\n');
}

void Tracer::step(std::string_view Line) {
  printMessage(printable(Line) + '\n');
}
