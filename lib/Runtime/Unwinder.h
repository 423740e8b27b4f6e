//===- Unwinder.h - Leaving rules at an error -------------------*- C++ -*-===//
//
// Native code has no unwind tables, and no call of a rule tests for an error.
// Instead the frames of rules, in both engines, hold nothing with a destructor,
// and are left by longjmp. A raised syntax error lands at the innermost call of
// a rule that catches, and all else at the start of the run.
//
// Operations are ordinary C++, and throw. The functions of Abi.h catch that
// before it reaches a rule, and jump once their handler has ended.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_UNWINDER_H
#define METAJIT_UNWINDER_H

#include "Runtime/Memo.h"

#include <csetjmp>
#include <optional>
#include <utility>

namespace metajit {

class Machine;

class Unwinder {
public:
  /// Calls the entry rule. Returns where that ends, or null if it fails or
  /// raises an error that nothing catches, or nothing after leaveRun().
  std::optional<const char *> callEntry(State &S, const Invocation &Call);
  /// Calls a rule, which fails if an error is raised in it.
  const char *callCatching(Machine &M, const Invocation &Call);

  /// Jumps to the innermost of those two calls.
  [[noreturn]] void leaveForCatcher();
  /// Jumps to callEntry().
  [[noreturn]] void leaveRun();
  /// The same from the handler of isThreadEnding(), which so stays open. The
  /// caller of callEntry() must throw again if takeThreadEnd() says so.
  [[noreturn]] void endThread();
  bool takeThreadEnd() { return std::exchange(EndsThread, false); }

private:
  std::jmp_buf *Exit = nullptr, *Catcher = nullptr;
  bool EndsThread = false;
};

} // namespace metajit

#endif
