//===- Explaining.h - From the problems of a run to messages ----*- C++ -*-===//
//
// All that is said of an input comes from running it again, in programs made
// for that. Running.cpp supplies the way to do so, in a DiagnosticContext.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_API_EXPLAINING_H
#define METAJIT_API_EXPLAINING_H

#include "API/GrammarImpl.h"
#include "Runtime/Machine.h"

namespace metajit::detail {

/// What one further run came to.
struct Rerun {
  Status Outcome;
  std::vector<Problem> Problems;
  /// Those of the program that ran.
  std::span<const ir::Expectation> Probes;
  /// It is valid until the next run.
  const Clues *Evidence;
};

/// An input, with the means to run it again and to place messages in it.
class DiagnosticContext {
public:
  using Runner = std::function<Rerun(std::string_view, transforms::Purpose)>;
  /// \p Bias is the length of the byte order mark before \p Input. If it
  /// \p IsRecord, it is a part of a stream and more may follow.
  DiagnosticContext(GrammarImpl &G, std::string_view Input, std::size_t Bias,
                    bool IsRecord, const RunOptions &Asked, Runner Again)
      : G(G), Input(Input), Bias(Bias), Again(std::move(Again)),
        IsRecord(IsRecord), Asked(Asked), Lines(Input, G.Asked.Bytes) {}

  /// A message about \p Length bytes of the input at \p Offset.
  Diagnostic at(std::size_t Offset, std::size_t Length, std::string Message,
                DiagnosticKind Kind, Severity Level = Severity::Error);

  GrammarImpl &G;
  const std::string_view Input;
  const std::size_t Bias;
  /// Runs any text for any purpose. The host's actions are not called.
  const Runner Again;

private:
  const bool IsRecord;
  const RunOptions &Asked;
  LineIndex Lines;
};

/// Where an error at the end of \p Input is shown: at the end of the last line
/// that has text, as an empty line would show the reader nothing.
std::size_t shownEnd(std::string_view Input);

/// Adds the messages for \p Failed to \p Out, and gives the status of the run.
/// \p IsSyntactic is as in Machine::Verdict.
Status explain(DiagnosticContext &Context, Rerun Failed, bool IsSyntactic,
               Diagnostics &Out);

/// Adds the error and the notes for the syntax error \p P to \p Out. If a
/// further run for that was cancelled or ran out of time, it gives that run.
std::optional<Rerun> reportSyntaxError(DiagnosticContext &Context,
                                       const Problem &P,
                                       std::span<const ir::Expectation> Probes,
                                       Diagnostics &Out);

/// See Grammar::complete().
Completion complete(DiagnosticContext &Context);

} // namespace metajit::detail

#endif
