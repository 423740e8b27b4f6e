//===- Completing.cpp - What could come next in an input ------------------===//
//
// The text is cut off where its last word starts, and run in a program whose
// probes count only at the end of the input. What those probes expect is what
// could stand in place of the word. For `select a fr`, the run is on
// `select a `. It expects ',' and 'from', of which only the second starts with
// `fr`. If nothing does, the word is taken as finished, and the whole text is
// run to see what could follow it.
//
//===----------------------------------------------------------------------===//

#include "API/Explaining.h"
#include "Support/Text.h"

#include <algorithm>
#include <unordered_set>

using namespace metajit;
using namespace metajit::detail;
using analysis::Item;

namespace {
class Completer {
public:
  explicit Completer(DiagnosticContext &Context)
      : Context(Context), Text(Context.Input) {}
  Completion run();

private:
  /// Looks for what could replace all from \p Offset on. True if that settles
  /// the answer.
  bool tryAt(std::size_t Offset);
  void tryInTables(std::size_t Offset);
  void offer(const Item &Each, std::string_view Begun);
  void addRules(const Frontier &Reached, const analysis::Fits &Fitting,
                std::size_t Offset);

  DiagnosticContext &Context;
  std::string_view Text;
  Completion Out;
};
} // namespace

/// Adds \p Each to the answer if it could start with the text \p Begun.
void Completer::offer(const Item &Each, std::string_view Begun) {
  if (!Each.IsEndOfInput && !Each.IsTest &&
      (Begun.empty() ||
       (Each.Kind == Item::Literal
            ? Each.startsWith(Begun)
            : isWordByte(Begun.back()) &&
                  Each.First[static_cast<unsigned char>(Begun[0])])))
    Out.Items.push_back(Each);
}

/// Lists the rules that are open at \p Offset or could start there, from the
/// outermost.
void Completer::addRules(const Frontier &Reached, const analysis::Fits &Fitting,
                         std::size_t Offset) {
  std::vector<OpenCall> Calls = Reached.Calls;
  for (ir::RuleId Id : Fitting.Rules)
    Calls.push_back({Id, static_cast<std::uint32_t>(Offset)});
  std::ranges::stable_sort(Calls, {}, &OpenCall::Offset);
  // A rule may have several copies, which share its name.
  std::unordered_set<std::string_view> Named;
  for (std::size_t I = 0; I < Calls.size(); ++I) {
    if (I && Calls[I].Offset != Calls[I - 1].Offset)
      Named = {};
    if (const ir::Rule &R = Context.G.fullModule().Rules[Calls[I].Rule];
        R.IsSource && !R.HasParameters && Named.insert(R.Name).second)
      Out.Rules.push_back(
          {std::string(R.Name), Calls[I].Offset + Context.Bias});
  }
}

/// A parser that runs from tables has no probes, but it tells what would fit in
/// place of a byte that starts no token.
void Completer::tryInTables(std::size_t Offset) {
  Rerun Trial = Context.Again(std::string(Text.substr(0, Offset)) + '\0', {});
  if (Trial.Problems.empty() || Trial.Problems[0].Offset != Offset)
    return;
  const auto &Terminals = Context.G.Extra.Terminals;
  for (const ExpectedItem &Each : Trial.Problems[0].Fitting) {
    auto Known = Terminals.find(Each.Spelling);
    if (Known == Terminals.end())
      continue;
    Item Terminal{Each};
    Terminal.First = Known->second.First;
    Terminal.IgnoreCase = Known->second.IgnoreCase;
    offer(Terminal, Text.substr(Offset));
  }
  std::ranges::sort(Out.Items, {}, &ExpectedItem::Spelling);
}

bool Completer::tryAt(std::size_t Offset) {
  std::string_view Begun = Text.substr(Offset);
  Out.Offset = Offset + Context.Bias;
  Out.Length = Begun.size();
  if (Context.G.Loaded.IsGenerated) {
    tryInTables(Offset);
    return !Out.Items.empty();
  }
  Rerun Trial =
      Context.Again(Text.substr(0, Offset),
                    {.Output = !Context.G.canRerun(), .Complete = true});
  if (Trial.Outcome == Status::LimitReached ||
      Trial.Outcome == Status::Cancelled) {
    explain(Context, std::move(Trial), false, Out.Errors);
    return true;
  }
  const Frontier &Reached = Trial.Evidence->frontier();
  if (Reached.Probes.empty())
    return Begun.empty() && Trial.Outcome == Status::Accepted;

  analysis::Expectations::Sightings Seen{Trial.Probes, Reached.Probes};
  std::vector<Clue> Evidence = Trial.Evidence->all();
  for (const Clue &Each : Evidence)
    if (Each.Offset == Offset)
      Seen.References.push_back(&Each);
  analysis::Fits Fitting =
      Context.G.expectations().find(Seen, /*WithWays=*/false);
  for (const analysis::Items *Some : {&Fitting.Listed, &Fitting.Within})
    for (const Item *Each : *Some)
      offer(*Each, Begun);
  if (Out.Items.empty() && !Begun.empty())
    return false;
  std::ranges::sort(Out.Items, {}, &ExpectedItem::Spelling);
  addRules(Reached, Fitting, Offset);
  return true;
}

Completion Completer::run() {
  std::size_t Word = Text.size();
  while (Word && isWordByte(Text[Word - 1]))
    --Word;
  if ((Word < Text.size() && tryAt(Word)) || tryAt(Text.size()))
    return std::move(Out);

  // The text goes wrong before its end, but perhaps only by stopping in the
  // middle of a literal, as `:` does in `:=`.
  Rerun Failed =
      Context.Again(Text, Context.G.canRerun() ? GrammarImpl::Diagnosing
                                               : Context.G.purposeOf({}));
  if (Failed.Outcome == Status::Accepted)
    return std::move(Out);
  if (std::size_t Stop = Failed.Problems.back().Offset;
      Failed.Outcome == Status::Rejected && Stop != Word &&
      Stop < Text.size() && tryAt(Stop))
    return std::move(Out);
  Out = {.Offset = Text.size() + Context.Bias};
  explain(Context, std::move(Failed), false, Out.Errors);
  return std::move(Out);
}

Completion detail::complete(DiagnosticContext &Context) {
  return Completer(Context).run();
}
