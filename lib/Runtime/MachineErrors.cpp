//===- MachineErrors.cpp - Raising, catching and recording errors ---------===//

#include "Runtime/Machine.h"
#include "Support/Text.h"

using namespace metajit;

static constexpr std::size_t NoError = SIZE_MAX;

Problem Machine::describeFailure(const char *Pos, Problem::KindType Kind,
                                 std::string Message) const {
  Problem P{Kind, std::move(Message), offset(Pos)};
  if (Kind == Problem::Here)
    return P;
  const std::vector<bool> &IsInToken = job().Program.IsInToken;
  std::size_t TokenStart = 0;
  for (std::uint32_t Probe = 0; Probe < StampStorage.Size; ++Probe) {
    std::size_t At = Stamps[Probe] ? offset(Stamps[Probe]) : 0;
    P.Offset = std::max(P.Offset, At);
    TokenStart = IsInToken[Probe] ? TokenStart : std::max(TokenStart, At);
  }
  if (Kind == Problem::Expected && Blamed && Blamed->Offset >= P.Offset)
    return *Blamed;
  std::size_t Earliest = startOfSpace(input(), TokenStart);
  for (std::uint32_t Probe = 0; Probe < StampStorage.Size; ++Probe)
    if (Stamps[Probe] &&
        offset(Stamps[Probe]) >= (IsInToken[Probe] ? P.Offset : Earliest))
      P.Probes.push_back({Probe, offset(Stamps[Probe])});
  P.Evidence = Evidence.all();
  return P;
}

const char *Machine::raise(const char *Pos, Problem::KindType Kind,
                           std::string Message) {
  Pending = describeFailure(Pos, Kind, std::move(Message));
  if (auto Range = std::exchange(Culprit, std::nullopt)) {
    Pending->Offset = Range->first;
    Pending->Length = Range->second - Range->first;
  }
  Raising = true;
  return nullptr;
}

void Machine::blame(const char *Pos, std::string Message) {
  if (!Blamed || Blamed->Offset < offset(Pos))
    Blamed = Problem{Problem::Here, std::move(Message), offset(Pos)};
}

void Machine::noteError(const char *Pos, std::string Message) {
  if (!Message.empty())
    Pending = Problem{Problem::Here, std::move(Message), offset(Pos)};
  else if (!Pending)
    Pending = describeFailure(Pos, Problem::Expected, {});
  std::size_t Cost = 2 * sizeof(Recovered) + Pending->Message.size() +
                     Pending->Probes.size() * sizeof(Problem::Sighting) +
                     Pending->Evidence.size() * sizeof(Clue);
  Memory.charge(Cost);
  ErrorsCharged += Cost;
  Errors.push_back({std::move(*Pending), lastError()});
  Pending.reset();
  Data.push(ErrorStack, Value::number(std::ssize(Errors) - 1));
}

std::size_t Machine::lastError() const {
  // The top of a Segment is its last value. Unfolding it would change the stack
  // below the start of a memo.
  const Value *Last =
      Data.Stacks[ErrorStack].Size ? &Data.Stacks[ErrorStack].back() : nullptr;
  while (Last && Last->Kind == ValueKind::Segment)
    Last = &Data.Segments[Last->Bits + Last->Size - 1];
  return Last ? Last->Bits : NoError;
}

void Machine::finishRecovery(bool Permanent) {
  Recovered &Error = Errors[lastError()];
  Error.IsFinished = true;
  Error.IsPermanent = Permanent;
  if (!StampStorage.Size)
    return;
  Evidence.forget();
  std::ranges::fill(StampStorage, nullptr);
  Blamed.reset();
  Memos.forgetProbes();
}

void Machine::collectProblems() {
  if (Result.Matched && Data.Stacks[ErrorStack].Size) {
    for (Value Index : Data.contents(ErrorStack))
      Problems.push_back(Errors[Index.Bits].What);
    return;
  }
  // Backing up has undone the errors that were recovered from. Those of the
  // attempt that got farthest are still worth reporting.
  std::size_t Farthest = NoError;
  for (std::size_t I = 0; I < Errors.size(); ++I)
    if ((Result.Matched ? Errors[I].IsPermanent : Errors[I].IsFinished) &&
        (Farthest == NoError ||
         Errors[I].What.Offset > Errors[Farthest].What.Offset))
      Farthest = I;
  for (std::size_t I = Farthest; I != NoError; I = Errors[I].Previous)
    Problems.push_back(Errors[I].What);
  std::ranges::reverse(Problems);
  if (Result.Matched)
    return;

  Problem Last = Raising && Pending
                     ? std::move(*Pending)
                     : describeFailure(Begin, Problem::Expected, {});
  if (Problems.empty() || Last.Offset > Problems.back().Offset ||
      Last.Kind != Problem::Expected)
    Problems.push_back(std::move(Last));
}

void Machine::halt(DiagnosticKind Why, const char *Pos, std::string Message) {
  Result = {Why == DiagnosticKind::Cancelled ? Status::Cancelled
                                             : Status::LimitReached,
            false, false, 0};
  Problems.assign(1, {Problem::Here, std::move(Message), offset(Pos), Why});
  throw Halt();
}

void Machine::fail(const char *Pos, std::string Message, Diagnostics Attached) {
  Result = {Status::Rejected, false, false, 0};
  Problems.assign(1, {.Kind = Problem::Here,
                      .Message = std::move(Message),
                      .Offset = offset(Pos),
                      .Cause = DiagnosticKind::Action,
                      .Attached = std::move(Attached)});
  throw Halt();
}

void Machine::mismatch(std::string_view Found, std::string Message,
                       std::vector<ExpectedItem> Fitting) {
  Result = {Status::Rejected, false, false, 0};
  Problems.assign(1, {.Kind = Problem::Here,
                      .Message = std::move(Message),
                      .Offset = offset(Found.data()),
                      .Length = Found.size(),
                      .Fitting = std::move(Fitting)});
  throw Halt();
}

void Machine::failPastBottom(const char *Pos, unsigned Index) {
  fail(Pos, "an action read past the bottom of stack " + std::to_string(Index));
}

void Machine::absorbException(const char *Pos) {
  Raising = false;
  try {
    try {
      throw;
    } catch (const OverBudget &) {
      reachMemoryLimit(Pos);
    }
  } catch (const Halt &) {
    return;
  } catch (...) {
    Result = {Status::Rejected, false, false, 0};
    Thrown = std::current_exception();
  }
}

void Machine::unwind() { _longjmp(Raising && Catcher ? *Catcher : *Exit, 1); }

const char *Machine::catchErrors(const Invocation &Call) {
  std::jmp_buf Landing;
  std::jmp_buf *const Outer = Catcher;
  const std::uint64_t Open = Data.Open, WasCut = Cut;
  const std::size_t NumSeeds = Memos.numSeeds(), NumObserved = Observed.Size;
  const OpenGroup OuterGroup = Group;
  Catcher = &Landing;
  if (!_setjmp(Landing)) {
    const char *Pos = Call.run(*this);
    Catcher = Outer;
    Pending.reset();
    return Pos;
  }
  // The marks that the jump passed were not closed. The caller's own mark
  // undoes what was done under them.
  Catcher = Outer;
  Raising = false;
  Data.Open = Open;
  Cut = WasCut;
  Group = OuterGroup;
  Memos.dropSeeds(NumSeeds);
  Observed.Size = NumObserved;
  return nullptr;
}
