//===- ErrorLog.cpp - The syntax errors of one run ------------------------===//

#include "Runtime/ErrorLog.h"
#include "Support/Text.h"

using namespace metajit;

static constexpr std::size_t NoError = SIZE_MAX;

/// Unless \p Kind is Problem::Here, this moves to the farthest probe, and keeps
/// the probes that tell what was expected there. One inside a token counts only
/// at that very offset. Any other counts from the white space before the last
/// token on, so that a message can name the whole token that has failed.
Problem ErrorLog::describeFailure(const char *Pos, Problem::KindType Kind,
                                  std::string Message) const {
  Problem P{Kind, std::move(Message), S.offset(Pos)};
  if (Kind == Problem::Here)
    return P;
  const std::vector<bool> &IsInToken = Program->IsInToken;
  std::size_t TokenStart = 0;
  for (std::uint32_t Probe = 0; Probe < Program->NumProbes; ++Probe) {
    std::size_t At =
        S.ProbePositions[Probe] ? S.offset(S.ProbePositions[Probe]) : 0;
    P.Offset = std::max(P.Offset, At);
    TokenStart = IsInToken[Probe] ? TokenStart : std::max(TokenStart, At);
  }
  if (Kind == Problem::Expected && Blamed && Blamed->Offset >= P.Offset)
    return *Blamed;
  std::size_t Earliest = startOfSpace({S.Begin, S.End}, TokenStart);
  for (std::uint32_t Probe = 0; Probe < Program->NumProbes; ++Probe)
    if (S.ProbePositions[Probe] && S.offset(S.ProbePositions[Probe]) >=
                                       (IsInToken[Probe] ? P.Offset : Earliest))
      P.Probes.push_back({Probe, S.offset(S.ProbePositions[Probe])});
  P.Evidence = Evidence.all();
  return P;
}

const char *ErrorLog::raise(const char *Pos, Problem::KindType Kind,
                            std::string Message) {
  Pending = describeFailure(Pos, Kind, std::move(Message));
  if (auto Range = std::exchange(ErrorSpan, std::nullopt)) {
    Pending->Offset = Range->first;
    Pending->Length = Range->second - Range->first;
  }
  Raising = true;
  return nullptr;
}

void ErrorLog::blame(const char *Pos, std::string Message) {
  if (!Blamed || Blamed->Offset < S.offset(Pos))
    Blamed = Problem{Problem::Here, std::move(Message), S.offset(Pos)};
}

void ErrorLog::record(const char *Pos, std::string Message) {
  if (!Message.empty())
    Pending = Problem{Problem::Here, std::move(Message), S.offset(Pos)};
  else if (!Pending)
    Pending = describeFailure(Pos, Problem::Expected, {});
  std::size_t Cost = 2 * sizeof(Recovered) + Pending->Message.size() +
                     Pending->Probes.size() * sizeof(Problem::Sighting) +
                     Pending->Evidence.size() * sizeof(Clue);
  Memory.charge(Cost);
  Charged += Cost;
  Log.push_back({std::move(*Pending), lastError()});
  Pending.reset();
  S.Data.push(ErrorStack, Value::number(std::ssize(Log) - 1));
}

std::size_t ErrorLog::lastError() const {
  // The top of a Segment is its last value. Unfolding it would change the stack
  // below the start of a memo.
  const Value *Last = S.Data.Stacks[ErrorStack].Size
                          ? &S.Data.Stacks[ErrorStack].back()
                          : nullptr;
  while (Last && Last->Kind == ValueKind::Segment)
    Last = &S.Data.Segments[Last->Bits + Last->Size - 1];
  return Last ? Last->Bits : NoError;
}

void ErrorLog::finishRecovery(bool Permanent) {
  Recovered &Error = Log[lastError()];
  Error.IsFinished = true;
  Error.IsPermanent = Permanent;
  if (!Program->NumProbes)
    return;
  Evidence.forget();
  std::fill_n(S.ProbePositions, Program->NumProbes, nullptr);
  Blamed.reset();
  Memos.forgetProbes();
}

std::vector<Problem> ErrorLog::report(bool Matched) {
  std::vector<Problem> Problems;
  if (Matched && S.Data.Stacks[ErrorStack].Size) {
    for (Value Index : S.Data.contents(ErrorStack))
      Problems.push_back(Log[Index.Bits].What);
    return Problems;
  }
  // Backing up has undone the errors that were recovered from. Those of the
  // attempt that got farthest are still worth reporting.
  std::size_t Farthest = NoError;
  for (std::size_t I = 0; I < Log.size(); ++I)
    if ((Matched ? Log[I].IsPermanent : Log[I].IsFinished) &&
        (Farthest == NoError || Log[I].What.Offset > Log[Farthest].What.Offset))
      Farthest = I;
  for (std::size_t I = Farthest; I != NoError; I = Log[I].Previous)
    Problems.push_back(Log[I].What);
  std::ranges::reverse(Problems);
  if (Matched)
    return Problems;

  Problem Last = Raising && Pending
                     ? std::move(*Pending)
                     : describeFailure(S.Begin, Problem::Expected, {});
  if (Problems.empty() || Last.Offset > Problems.back().Offset ||
      Last.Kind != Problem::Expected)
    Problems.push_back(std::move(Last));
  return Problems;
}

void ErrorLog::forgetLog() {
  end();
  // A memo may refer to those errors, or stand for a call that recorded one.
  Memos.reset(*Program);
  std::fill_n(S.LastCalls, Program->NumLastCalls, LastCall());
}
