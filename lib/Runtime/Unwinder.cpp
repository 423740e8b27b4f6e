//===- Unwinder.cpp - Leaving rules at an error ---------------------------===//

#include "Runtime/Unwinder.h"
#include "Runtime/Machine.h"

using namespace metajit;

/// What a jump makes _setjmp() return.
enum : int { JumpRaised = 1, JumpHalted };

std::optional<const char *> Unwinder::callEntry(State &S,
                                                const Invocation &Call) {
  std::jmp_buf Landing;
  Exit = Catcher = &Landing;
  switch (_setjmp(Landing)) {
  case JumpRaised:
    return nullptr;
  case JumpHalted:
    return std::nullopt;
  default:
    return Call.run(S);
  }
}

const char *Unwinder::callCatching(Machine &M, const Invocation &Call) {
  std::jmp_buf Landing;
  std::jmp_buf *const Outer = Catcher;
  const std::uint64_t Open = M.Data.Open, WasCut = M.Cut;
  const std::size_t NumSeeds = M.Memos.numSeeds();
  const std::size_t NumObserved = M.Observed.Size;
  const OpenGroup OuterGroup = M.Group;
  Catcher = &Landing;
  if (!_setjmp(Landing)) {
    const char *Pos = Call.run(M);
    Catcher = Outer;
    M.Errors.dropCaught();
    return Pos;
  }
  // This puts back what the frames that the jump passed would have. Their marks
  // were not closed, and the caller's own mark undoes what was done under them.
  Catcher = Outer;
  M.Errors.markCaught();
  M.Data.Open = Open;
  M.Cut = WasCut;
  M.Group = OuterGroup;
  M.Memos.dropSeeds(NumSeeds);
  M.Observed.Size = NumObserved;
  return nullptr;
}

void Unwinder::leaveForCatcher() { _longjmp(*Catcher, JumpRaised); }

void Unwinder::leaveRun() { _longjmp(*Exit, JumpHalted); }

void Unwinder::endThread() {
  EndsThread = true;
  leaveRun();
}
