//===- StreamErrors.cpp - The messages of a stream ------------------------===//
//
// A record that is known to be bad is run once more as an input of its own.
// That run ends at the same error, and explains it as any other. Its messages
// are then moved to their places in the whole input.
//
// A message shows its line and quotes what was found, and neither may have come
// in full when the error is certain. So the error is held as Pending until they
// have, and the messages are the same however the input was cut.
//
//===----------------------------------------------------------------------===//

#include "API/Explaining.h"
#include "API/StreamImpl.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <utility>

using namespace metajit;
using namespace metajit::detail;

/// An error at \p Index in Held. placed() gives it its real line and column.
Diagnostic StreamImpl::errorAt(std::size_t Index, std::string Message,
                               DiagnosticKind Kind) const {
  return {.Message = std::move(Message),
          .File = Name,
          .Line = 1,
          .Offset = Index,
          .Kind = Kind};
}

/// Whether \p D has a place in the input. The note on an action has one in the
/// grammar. Its file's name cannot tell, as the input may have the same.
static bool isInInput(const Diagnostic &D) {
  return D.Line &&
         (D.Kind != DiagnosticKind::Action || D.Level != Severity::Note);
}

/// Explains the text from \p Begin to \p End in Held, as an input of its own.
StreamImpl::Failure StreamImpl::diagnose(std::size_t Begin,
                                         std::size_t End) const {
  auto [Verdict, All] = explainRecord(
      G, between(Begin, End),
      {.BuildOutput = Fast.Output,
       .Name = Name,
       .FirstLine = Current.Around->locate(Held.data() + Begin).Line,
       .Cancel = Asked.Run.Cancel,
       .SkipByteOrderMark = false,
       .Poll = Asked.Run.Poll});
  for (Diagnostic &D : All)
    if (isInInput(D))
      D.Offset += Begin;
  return {Verdict, std::move(All)};
}

/// Sets Pending for a pass that has failed in a window that ends at \p End.
void StreamImpl::fail(const Fault &Failed, std::size_t End) {
  if (Status Why = Failed.Ended.Outcome;
      Why == Status::LimitReached || Why == Status::Cancelled) {
    const Problem &P = Failed.Ended.Problems.front();
    Pending = {Why, {errorAt(Failed.Origin + P.Offset, P.Message, P.Cause)}};
    return;
  }
  // A record begins with the text that is skipped before it.
  std::size_t Begin = Fast.Records ? From : Failed.Start;
  // All before the failed match is decided, whichever pass has found that out.
  settle(Begin);
  Pending = diagnose(Begin, Failed.FlawedEnd ? Failed.FlawedEnd : End);
  if (Pending->Outcome == Status::Accepted)
    Pending = {Status::Rejected,
               {errorAt(std::max(Begin, Failed.Start),
                        "the start rule matches no text here",
                        DiagnosticKind::Syntax)}};
  else if (!Failed.FlawedEnd)
    Pending->Record = Begin;
}

void StreamImpl::failEncoding() {
  Pending = diagnose(Checked, std::min(Checked + 4, Held.size()));
}

void StreamImpl::failLength(std::size_t Index) {
  std::string What = Asked.Lines ? "line" : Fast.Records ? "record" : "match";
  Pending = {Status::LimitReached,
             {errorAt(Index,
                      "this " + What + " needs more than " +
                          std::to_string(MaxHeld) + " bytes of memory",
                      DiagnosticKind::MemoryLimit)}};
}

/// Turns offsets in Held into places in the whole input.
Diagnostics StreamImpl::placed(Diagnostics All) const {
  for (Diagnostic &D : All)
    if (isInInput(D)) {
      Current.Around->place(D, Held.data() + D.Offset);
      D.Offset += HeldOffset;
    }
  return All;
}

/// Whether more input cannot change the pending messages. They show the rest of
/// their line, and quote what was found there.
bool StreamImpl::completeMessages(Urgency When) {
  std::size_t Farthest = 0;
  for (const Diagnostic &D : Pending->Messages)
    if (isInInput(D))
      Farthest = std::max(Farthest, D.Offset);
  std::string_view Rest = Held.substr(Farthest, Context);
  std::size_t LineEnd = Rest.find_first_of("\r\n");
  if (When != Last && LineEnd == Rest.npos && Rest.size() < Context)
    return false;
  if (!Pending->Record)
    return true;

  // The same text gives the same messages, however much more has come.
  Rest = Rest.substr(0, LineEnd == Rest.npos ? LineEnd : LineEnd + 1);
  std::size_t Valid = G.Asked.Bytes ? Rest.npos : findInvalidUtf8(Rest);
  std::size_t End = Farthest + std::min(Valid, Rest.size());
  Diagnostics Again = diagnose(*Pending->Record, End).Messages;
  // An error in another place means only that a lookahead needs more text.
  if (!Again.empty() && Again[0].Offset == Pending->Messages[0].Offset)
    Pending->Messages = std::move(Again);
  return true;
}

/// Ends the stream with the pending error, unless that must wait for more
/// input.
void StreamImpl::report(Urgency When) {
  if (Pending->Outcome == Status::Rejected && !Asked.Lines &&
      !completeMessages(When))
    return;
  // Only now is it known whether the end of the text is that of the input.
  for (Diagnostic &D : Pending->Messages)
    if (D.Kind == DiagnosticKind::Syntax && D.Offset == Held.size())
      D.Offset = From + shownEnd(Held.substr(From));
  Outcome = Pending->Outcome;
  Messages = placed(std::move(Pending->Messages));
  HasEnded = true;
  Pending.reset();
}
