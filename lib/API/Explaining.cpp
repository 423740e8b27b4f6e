//===- Explaining.cpp - From the problems of a run to messages ------------===//
//
// A run ends with a list of problems. For a syntax error the fast program knows
// neither the place nor what was expected. So the input is run again in the
// program that diagnoses, and SyntaxError.cpp words what its probes have seen.
// Any other problem, such as a limit or an action that has failed, brings its
// own message. For an action, one more run finds where in the grammar it is.
//
//===----------------------------------------------------------------------===//

#include "API/Explaining.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::detail;

std::size_t detail::shownEnd(std::string_view Input) {
  std::size_t End = startOfSpace(Input, Input.size());
  bool HasLineEnd = Input.find_first_of("\r\n", End) != Input.npos;
  return End && HasLineEnd ? End : Input.size();
}

Diagnostic DiagnosticContext::at(std::size_t Offset, std::size_t Length,
                                 std::string Message, DiagnosticKind Kind,
                                 Severity Level) {
  // A record's end is just where the window happened to end.
  if ((Kind == DiagnosticKind::Syntax || Kind == DiagnosticKind::Action) &&
      Offset == Input.size() && !IsRecord)
    Offset = shownEnd(Input);
  Diagnostic D =
      Lines.diagnose(Asked.Name, Offset, Length, std::move(Message), Level);
  D.Line += Asked.FirstLine - 1;
  D.Offset += Bias;
  D.Kind = Kind;
  return D;
}

/// The place in the grammar of the action that ended the run with \p P.
static std::optional<Diagnostic> findAction(DiagnosticContext &Context,
                                            const Problem &P) {
  if (!Context.G.canRerun())
    return std::nullopt;
  Rerun Traced = Context.Again(Context.Input, {.TraceActions = true});
  std::optional<std::uint32_t> Probe = Traced.Evidence->action();
  // A test of the host may answer otherwise the second time.
  if (!Probe || Traced.Problems.empty() ||
      Traced.Problems[0].Message != P.Message ||
      !Traced.Probes[*Probe].Next->Range.File)
    return std::nullopt;
  Diagnostic D = Traced.Probes[*Probe].Next->Range.diagnose("in this action",
                                                            Severity::Note);
  D.Kind = DiagnosticKind::Action;
  return D;
}

/// For a problem that has its own message and place.
static void reportAsGiven(DiagnosticContext &Context, const Problem &P,
                          Diagnostics &Out) {
  // Rules that were generated hold no action of the user's.
  DiagnosticKind Kind =
      P.Cause == DiagnosticKind::Action && Context.G.Loaded.IsGenerated
          ? DiagnosticKind::Syntax
          : P.Cause;
  // An error in a file of LISP has its place there, and none in the input.
  if (P.Attached.empty() || P.Attached.front().Level != Severity::Error) {
    Diagnostic &D =
        Out.emplace_back(Context.at(P.Offset, P.Length, P.Message, Kind));
    if (Kind == DiagnosticKind::Syntax) {
      std::string_view Rest = Context.Input.substr(P.Offset);
      D.Found = P.Length ? Rest.substr(0, P.Length) : firstWord(Rest);
      D.ExpectedItems = P.Fitting;
    }
  }
  for (const Diagnostic &Each : P.Attached)
    Out.emplace_back(Each).Kind = Kind;
  if (Kind == DiagnosticKind::Action && P.Attached.empty())
    if (std::optional<Diagnostic> Place = findAction(Context, P))
      Out.push_back(*std::move(Place));
}

Status detail::explain(DiagnosticContext &Context, Rerun Failed,
                       bool IsSyntactic, Diagnostics &Out) {
  // A test of the host may answer otherwise this time, and let the input pass.
  // The first verdict then stands.
  if (IsSyntactic && Context.G.canRerun())
    if (Rerun Again = Context.Again(Context.Input, GrammarImpl::Diagnosing);
        Again.Outcome != Status::Accepted)
      Failed = std::move(Again);

  for (const Problem &P : Failed.Problems) {
    if (P.Kind == Problem::Here) {
      reportAsGiven(Context, P, Out);
    } else if (std::optional<Rerun> Interrupted =
                   reportSyntaxError(Context, P, Failed.Probes, Out)) {
      Out.clear();
      return explain(Context, *std::move(Interrupted), false, Out);
    }
  }
  return Failed.Outcome;
}
