//===- Machine.h - The state of one run -------------------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_MACHINE_H
#define METAJIT_RUNTIME_MACHINE_H

#include "Runtime/Arena.h"
#include "Runtime/Clues.h"
#include "Runtime/Memo.h"
#include "Runtime/Operation.h"
#include "Runtime/State.h"
#include "Runtime/SymbolTable.h"
#include "Runtime/Tables.h"
#include "Support/LargeStack.h"
#include "Support/LineIndex.h"
#include "metajit/Grammar.h"

#include <csetjmp>
#include <exception>
#include <optional>
#include <vector>

namespace metajit {

class Series;

/// Why an input is rejected, or a run ended, at one place.
struct Problem {
  enum KindType {
    /// A syntax error at the farthest failure. Its message says what was
    /// expected there, and then gives Message.
    Expected,
    /// A syntax error at the farthest failure, with just Message.
    Explained,
    /// Just Message, at the position given.
    Here
  } Kind = Expected;
  std::string Message;
  std::size_t Offset = 0;
  DiagnosticKind Cause = DiagnosticKind::Syntax;
  /// For Here, the bytes that it is about.
  std::size_t Length = 0;
  /// A probe, and the farthest offset at which it ran.
  struct Sighting {
    std::uint32_t Probe, Offset;
  };
  /// The probes that ran at Offset, or where the last token before it began, or
  /// in the white space before that.
  std::vector<Sighting> Probes;
  std::vector<Clue> Evidence;
  /// What would fit, from a parser that needs no probes to know that.
  std::vector<ExpectedItem> Fitting;
  /// More to show, such as the line of the grammar where LISP failed.
  Diagnostics Attached;
};

/// Keeps the Budget alive for longer than the State that is charged to it.
struct BudgetHolder {
  Budget Memory;
};

/// Runs programs one after another, and keeps its memory between them.
///
/// Rules run on a stack of its own. Their frames, in both engines, need no
/// destructors, so an error or a limit leaves them by longjmp. Operations are
/// ordinary C++: they throw, and the functions of Abi.h turn that into a jump.
class Machine : public BudgetHolder, public State {
public:
  Machine();
  ~Machine();

  /// Each thread keeps one machine between runs. This gives it, or null.
  static std::unique_ptr<Machine> takeIdle();
  static void keepIdle(std::unique_ptr<Machine> Idle);

  struct Job {
    const Tables &Program;
    RuleBody Entry;
    std::uint32_t EntryRule;
    /// For the engine's own use.
    const void *Engine;
    std::string_view Input;
    const Options &Loaded;
    const RunOptions &Asked;
    /// When Limits::Timeout runs out, if it is set.
    std::chrono::steady_clock::time_point Deadline;
    /// The input was rejected once, so no deferred call may be made.
    bool IsRepeat = false;
    /// If not 0, the run reaches a limit after about this many calls and
    /// rounds.
    std::int64_t MaxFuel = 0;
  };
  struct Verdict {
    Status Outcome;
    /// The start rule matched, though it may have recovered from errors.
    bool Matched;
    /// The problems are syntax errors, which a diagnosing run can explain.
    bool IsSyntactic;
    std::size_t Consumed;
  };
  /// Leaves the output in Out, the tree in Tree, and the errors in problems().
  /// Exceptions of the host pass through.
  Verdict run(const Job &J);
  std::vector<Problem> &problems() { return Problems; }
  /// What it holds on to between runs.
  std::size_t footprint() const { return Memory.Used; }

  //===--- For operations ---------------------------------------------------//

  const Job &job() const { return *Current; }
  std::string_view input() const { return {Begin, End}; }
  std::string_view rest(const char *Pos) const { return {Pos, End}; }
  Location locate(const char *Pos);

  /// The top of a stack, or a value under it. Past the bottom, the run fails.
  Value pop(const char *Pos, unsigned Stack) {
    peek(Pos, Stack, 0);
    return Data.pop(Stack);
  }
  Value peek(const char *Pos, unsigned Stack, std::size_t Depth) {
    const Value *Found = Data.peek(Stack, Depth);
    if (!Found) [[unlikely]]
      failPastBottom(Pos, Stack);
    return *Found;
  }
  /// A copy of \p Text that lives while a stack or slot holds it. Earlier
  /// copies that are held nowhere else, nor among the operands, may be freed.
  Value keep(std::string_view Text);
  /// Whether \p V is a text that can be read as a ShortText.
  bool isShort(Value V) const {
    auto IsIn = [&](const char *First, std::size_t Count) {
      return V.Bits - reinterpret_cast<std::uintptr_t>(First) < Count;
    };
    return V.Kind == ValueKind::Text && V.Size <= sizeof(ShortText) &&
           (IsIn(Begin, Margin - Begin) ||
            IsIn(Texts.recent().data(), Texts.recent().size()));
  }
  /// Value::toInteger, but quicker for what isShort().
  std::optional<std::int64_t> toInteger(Value V) const {
    if (HasShortNumbers && V.Size - 1 < MaxShortDigits && isShort(V))
      if (std::optional<std::uint32_t> N = readShortNumber(V.view()))
        return *N;
    return V.toInteger();
  }
  /// Room for such a text, which is not empty, and for Arena::Slack.
  std::span<char> allocateText(std::size_t Size) {
    if (Texts.wantsCollection(0)) [[unlikely]]
      collectTexts();
    return Texts.allocate(Size);
  }
  /// The texts of \p Parts joined, which lives as long.
  Value join(std::span<const Value> Parts);
  /// Room to build such text in.
  std::string &scratch() { return Scratch.erase(); }

  /// The slot of an attribute, counted from 0, of a symbol of Symbols.
  std::uint32_t attributeSlot(std::uint32_t Symbol, unsigned Attribute);
  /// Its value. All attributes of SymbolTable::None are 0.
  Value attribute(std::uint32_t Symbol, unsigned Attribute) const {
    std::uint64_t Slot = placeOf(Symbol, Attribute);
    return Slot < Data.Slots.Size ? Data.Slots[Slot] : Value::number(0);
  }

  /// This run's extension. All callers in one grammar must name the same type,
  /// which is made from this Machine and \p Args at the first call.
  template <typename T, typename... ArgTypes> T &extension(ArgTypes &&...Args) {
    if (!Foreign) [[unlikely]] {
      Foreign = std::make_unique<T>(*this, std::forward<ArgTypes>(Args)...);
      Data.Foreign = Foreign.get();
    }
    return static_cast<T &>(*Foreign);
  }

  /// Has \p Later run once the input is accepted, unless this is backed up
  /// over.
  void defer(const Operation &Later, std::span<const Value> Operands);

  /// Passes the output to RunOptions::Write, if that is set and nothing can
  /// back up.
  void flushOutput();
  Snapshot snapshot();

  /// Ends the run because an action failed. Nothing catches that.
  [[noreturn]] void fail(const char *Pos, std::string Message,
                         Diagnostics Attached = {});
  /// Ends the run with a syntax error at \p Found, where \p Fitting would fit.
  [[noreturn]] void mismatch(std::string_view Found, std::string Message,
                             std::vector<ExpectedItem> Fitting);
  /// Raises a syntax error, which only a Catch stops. An operation returns the
  /// result.
  const char *raise(const char *Pos, Problem::KindType Kind,
                    std::string Message = {});
  /// Offers \p Message for a failure at \p Pos, should none get farther.
  void blame(const char *Pos, std::string Message);
  /// Records the error just caught, or else the farthest failure, so that the
  /// parse can go on. A \p Message replaces the usual one.
  void noteError(const char *Pos, std::string Message);
  /// Ends the recovery from the error noted last, so that earlier failures no
  /// longer count as the farthest. A \p Permanent error survives backing up.
  void finishRecovery(bool Permanent);

  // Long operations keep to the limits with these, and with Memory.

  /// Counts a unit of work. Now and then it looks at the time, at the request
  /// to cancel and at the stack, so a recursive function must call it too.
  void tick(const char *Pos) {
    if (--Fuel < 0) [[unlikely]]
      poll(Pos);
  }
  void poll(const char *Pos);
  /// Counts a loop round that consumed no input.
  void countIdleRound(const char *Pos);
  /// Starts that count again, as when LISP has read more input.
  void noteProgress() { IdleRounds = 0; }
  [[noreturn]] void reachDepthLimit(const char *Pos);

  //===--- For Series.cpp, which defines these ------------------------------//

  /// The search or stream that this run belongs to, if any.
  Series *Scan = nullptr;
  /// Whether the match has recovered from errors.
  bool hasErrors() const;
  void forgetErrors();
  /// What the end of a run does, for one match among several: finish its output
  /// and tree, make its deferred calls, and start afresh.
  void completeMatch();
  void actOnMatch();
  void clearMatch();

  //===--- For Abi.cpp ------------------------------------------------------//

  /// Records the exception being handled as the end of the run.
  void absorbException(const char *Pos);
  /// Ends the run from the handler of isThreadEnding(), which stays open:
  /// native code cannot be unwound, so run() throws again from beyond it.
  [[noreturn]] void endThread();
  bool isRaising() const { return Raising; }
  /// Leaves for the innermost Catch after raise(), and otherwise for run().
  [[noreturn]] void unwind();
  const char *catchErrors(const Invocation &Call);

  const Tables::OperationCall *Operations = nullptr;
  Memo Memos;
  SymbolTable Symbols;
  /// The positions at which the calls that an Observer was told of began.
  Buffer<const char *> Observed;
  Clues Evidence;
  /// The start and end of what the next error of Problem::Here is about.
  std::optional<std::pair<std::uint32_t, std::uint32_t>> Culprit;

private:
  struct Halt {};

  std::uint64_t placeOf(std::uint64_t Symbol, unsigned Attribute) const {
    return NumVariables + Symbol * SymbolTable::NumAttributes + Attribute;
  }
  void reset(const Job &J);
  void applyLimits();
  void runOnStack();
  void cleanUp();
  void finish(const char *Pos);
  void finishTree();
  std::size_t lastError() const;
  void collectProblems();
  void collectTexts();
  void runDeferred();
  Problem describeFailure(const char *Pos, Problem::KindType Kind,
                          std::string Message) const;
  [[noreturn]] void halt(DiagnosticKind Why, const char *Pos,
                         std::string Message);
  [[noreturn]] void failPastBottom(const char *Pos, unsigned Index);
  [[noreturn]] void reachMemoryLimit(const char *Pos);

  const Job *Current = nullptr;
  Verdict Result{};
  /// The slots that come before the attributes.
  std::size_t NumVariables = 0;
  std::optional<LargeStack> Stack;
  std::size_t MaxStack = 0, StackMargin = 0, StackCharged = 0;
  std::int64_t FullFuel = 0, FuelBurnt = 0;
  std::uint64_t IdleRounds = 0;
  const char *IdlePos = nullptr;

  std::jmp_buf *Exit = nullptr, *Catcher = nullptr;
  bool Raising = false, EndsThread = false;
  std::exception_ptr Thrown;
  /// The error being raised or just caught, and the best offer of blame().
  std::optional<Problem> Pending, Blamed;
  /// Every error that was recovered from, with the one before it in its parse.
  struct Recovered {
    Problem What;
    std::size_t Previous;
    bool IsFinished = false, IsPermanent = false;
  };
  std::vector<Recovered> Errors;
  std::size_t ErrorsCharged = 0;
  std::vector<Problem> Problems;

  Buffer<Value> ArgStorage;
  Buffer<const char *> StampStorage;
  Buffer<LastCall> LastCallStorage;
  Arena Texts;
  std::string Scratch;
  std::optional<LineIndex> Lines;
  std::unique_ptr<Extension> Foreign;
};

} // namespace metajit

#endif
