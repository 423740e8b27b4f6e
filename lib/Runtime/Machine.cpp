//===- Machine.cpp - One run of a program ---------------------------------===//

#include "Runtime/Machine.h"
#include "Runtime/Abi.h"
#include "Runtime/Deferred.h"
#include "Runtime/Series.h"

#include <algorithm>
#include <utility>

using namespace metajit;

Machine::Machine()
    : State(Memory), ArgStorage(Memory), ProbeStorage(Memory),
      LastCallStorage(Memory), Limits(*this, Memory), Memos(*this, Memory),
      Errors(*this, Memory, Memos), Texts(Memory, Data, Memos, ArgStorage),
      Symbols(Memory), Observed(Memory) {
  Functions = abi::functions();
}

Machine::~Machine() = default;

template <typename T> static T *refill(Buffer<T> &B, std::size_t Count) {
  B.Size = 0;
  B.appendZeros(Count);
  return B.Data;
}

void Machine::reset(const Job &J) {
  const Tables &Program = J.Program;
  // An empty view may have no address, and null means failure.
  Begin = J.Input.data() ? J.Input.data() : "";
  End = Begin + J.Input.size();
  Margin = End - std::min(J.Input.size(), MaxVector - 1);
  Cut = Observed.Size = 0;
  Skipped = {};
  WordPos = nullptr;
  Result = {Status::Rejected, false, false, 0};
  Errors.begin(Program);
  Lines.reset();
  Problems.clear();

  // What is allocated here must not fail for the limit of the run before.
  Memory.Limit = SIZE_MAX;
  Out.reset(Program.DefersTabs);
  Tree.reset();
  NumVariables = Program.SlotNames.size();
  Data.reset(Program.UsesStore ? NumVariables : 0);
  Memos.reset(Program);
  Symbols.reset();
  Texts.reset(Program.Sizes);
  Operations = Program.Operations.data();
  Args = refill(ArgStorage, Program.MaxArgs);
  ProbePositions = refill(ProbeStorage, Program.NumProbes);
  LastCalls = refill(LastCallStorage, Program.NumLastCalls);
}

Machine::Verdict Machine::run(const Job &J) {
  Current = &J;
  reset(J);
  Limits.begin(J);
  struct Cleaner {
    ~Cleaner() {
      M.Foreign.reset();
      M.Errors.end();
      M.Limits.end();
    }
    Machine &M;
  } AtEnd{*this};
  Limits.stack().call(
      [](void *Self) { static_cast<Machine *>(Self)->runOnStack(); }, this);
  if (Jumps.takeThreadEnd())
    throw;
  if (Result.Outcome == Status::Accepted && deferred::any(Data) && !J.IsRepeat)
    runDeferred();
  if (Thrown)
    std::rethrow_exception(std::exchange(Thrown, nullptr));
  return Result;
}

void Machine::runOnStack() {
  // The entry rule is not one of the grammar's calls, and the limit is reached
  // when the depth gets to zero.
  std::uint64_t Depth =
      std::min<std::uint64_t>(job().Loaded.Limit.MaxDepth, INT64_MAX - 2) + 2;
  if (std::optional<const char *> Pos =
          Jumps.callEntry(*this, {job().Entry, Begin, Depth, job().EntryRule}))
    finish(*Pos);
}

void Machine::finish(const char *Pos) {
  try {
    Result.Matched = Pos;
    if (!Pos || Errors.any()) {
      Result.IsSyntactic = true;
      Problems = Errors.report(Result.Matched);
    } else {
      Result.Outcome = Status::Accepted;
      Result.Consumed = offset(Pos);
      Out.finish();
    }
    if (Pos)
      finishTree();
  } catch (...) {
    absorbException(Pos ? Pos : Begin);
  }
}

void Machine::runDeferred() {
  try {
    deferred::runAll(*this);
  } catch (...) {
    if (isThreadEnding())
      throw;
    absorbException(End);
  }
}

static Status statusAfter(DiagnosticKind Cause) {
  switch (Cause) {
  case DiagnosticKind::Syntax:
  case DiagnosticKind::Action:
    return Status::Rejected;
  case DiagnosticKind::Cancelled:
    return Status::Cancelled;
  default:
    return Status::LimitReached;
  }
}

void Machine::absorbException(const char *Pos) {
  Result = {Status::Rejected, false, false, 0};
  auto Record = [this](const Problem &Why) {
    Result.Outcome = statusAfter(Why.Cause);
    Problems.assign(1, Why);
  };
  // Recording may run out of memory too, and nothing must leave this function.
  try {
    try {
      throw;
    } catch (const Halt &Ended) {
      Record(Ended.Why);
    } catch (const OverBudget &) {
      Record(Limits.memoryLimitAt(Pos));
    }
  } catch (...) {
    Thrown = std::current_exception();
  }
}

//===--- For operations ---------------------------------------------------===//

Location Machine::locate(const char *Pos) {
  if (Scan)
    return Scan->locate(Pos);
  if (!Lines)
    Lines.emplace(input(), job().Loaded.Bytes);
  Location At = Lines->locate(offset(Pos));
  At.Line += job().Asked.FirstLine - 1;
  return At;
}

std::uint32_t Machine::attributeSlot(std::uint32_t Symbol, unsigned Attribute) {
  std::uint64_t Slot = placeOf(Symbol, Attribute);
  if (Slot > UINT32_MAX)
    throw OverBudget();
  if (Slot >= Data.Slots.Size)
    Data.Slots.appendZeros(Slot + 1 - Data.Slots.Size);
  return static_cast<std::uint32_t>(Slot);
}

void Machine::flushOutput() {
  if (job().Asked.Write && !Data.Open)
    Out.flush(job().Asked.Write);
}

void Machine::fail(const char *Pos, std::string Message, Diagnostics Attached) {
  throw Halt{{.Kind = Problem::Here,
              .Message = std::move(Message),
              .Offset = offset(Pos),
              .Cause = DiagnosticKind::Action,
              .Attached = std::move(Attached)}};
}

void Machine::mismatch(std::string_view Found, std::string Message,
                       std::vector<ExpectedItem> Fitting) {
  throw Halt{{.Kind = Problem::Here,
              .Message = std::move(Message),
              .Offset = offset(Found.data()),
              .Length = Found.size(),
              .Fitting = std::move(Fitting)}};
}

void Machine::failPastBottom(const char *Pos, unsigned Stack) {
  fail(Pos, "an action read past the bottom of stack " + std::to_string(Stack));
}
