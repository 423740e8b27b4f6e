//===- ErrorLog.h - The syntax errors of one run ----------------*- C++ -*-===//
//
// A failure is no error yet, as another alternative may match. It becomes one
// in three ways: the start rule fails, the grammar *raises* an error, or the
// grammar records one and recovers. Most errors lie at the farthest failure,
// which a diagnosing program knows from the positions in State::ProbePositions.
//
// Backing up must undo an error that was recovered from. So the log only grows,
// and each entry's index is pushed on the ErrorStack, which the trail and the
// memos handle like any other stack. What is on it when the start rule has
// matched are the errors of that parse.
//
// If the start rule fails, backing up has emptied the stack. But each entry
// also links to the one that was on top before it. The chain from the farthest
// entry gives the errors of the attempt that got farthest.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ERRORLOG_H
#define METAJIT_ERRORLOG_H

#include "Runtime/Clues.h"
#include "Runtime/Memo.h"
#include "Runtime/Problem.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace metajit {

class ErrorLog {
public:
  ErrorLog(State &S, Budget &Memory, Memo &Memos)
      : S(S), Memory(Memory), Memos(Memos) {}
  void begin(const Tables &Running) {
    Program = &Running;
    Raising = false;
    Pending.reset();
    Blamed.reset();
    Evidence.reset();
    ErrorSpan.reset();
  }
  /// Frees the log. Evidence stays until the next run.
  void end() {
    Log.clear();
    Memory.refund(std::exchange(Charged, 0));
  }

  /// Raises a syntax error, which only a rule that catches stops. An operation
  /// returns the result, and abi::operate then leaves for that rule.
  const char *raise(const char *Pos, Problem::KindType Kind,
                    std::string Message = {});
  bool isRaising() const { return Raising; }
  /// The error has reached a rule that catches, and waits there for record().
  void markCaught() { Raising = false; }
  /// Such a rule has ended with no error, so none is left to record.
  void dropCaught() { Pending.reset(); }

  /// Offers \p Message for a failure at \p Pos, should none get farther.
  void blame(const char *Pos, std::string Message);
  /// Records the error just caught, or else the farthest failure, so that the
  /// parse can go on. A \p Message replaces the usual one.
  void record(const char *Pos, std::string Message);
  /// Ends the recovery from the error recorded last, so that earlier failures
  /// no longer count as the farthest. A \p Permanent error survives backing up.
  void finishRecovery(bool Permanent);

  /// Whether the parse so far has recovered from errors.
  bool any() const {
    return S.Data.Stacks[ErrorStack].Size ||
           std::ranges::any_of(Log, &Recovered::IsPermanent);
  }
  /// The errors to report, in order, once the start rule has ended.
  std::vector<Problem> report(bool Matched);
  /// Starts afresh for the next match of a search or a stream.
  void forget() {
    Blamed.reset();
    if (!Log.empty()) [[unlikely]]
      forgetLog();
  }

  Clues Evidence;
  /// The start and end of what the next error of Problem::Here is about.
  std::optional<std::pair<std::uint32_t, std::uint32_t>> ErrorSpan;

private:
  struct Recovered {
    Problem What;
    /// The index of the error before it in its parse.
    std::size_t Previous;
    bool IsFinished = false, IsPermanent = false;
  };

  Problem describeFailure(const char *Pos, Problem::KindType Kind,
                          std::string Message) const;
  std::size_t lastError() const;
  void forgetLog();

  State &S;
  Budget &Memory;
  Memo &Memos;
  const Tables *Program = nullptr;
  bool Raising = false;
  /// The error being raised or just caught, and the best offer of blame().
  std::optional<Problem> Pending, Blamed;
  std::vector<Recovered> Log;
  /// What Memory has been charged for the log.
  std::size_t Charged = 0;
};

} // namespace metajit

#endif
