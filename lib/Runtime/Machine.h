//===- Machine.h - One run of a program -------------------------*- C++ -*-===//
//
// A Machine is the State that the engines work on, together with the parts of
// the runtime that serve it. It starts those for a run, calls the entry rule,
// and turns the way that ends into a verdict. An operation is given the Machine
// and reaches the parts through it:
//
//   Limits    polling, and the stack that rules run on    Limiter.h
//   Errors    syntax errors, raised or recovered from     ErrorLog.h
//   Jumps     leaving rules by longjmp                    Unwinder.h
//   Memos     memoization and left recursion              Memo.h
//   Texts     text that actions compute                   TextHeap.h
//   Symbols   the symbol table                            SymbolTable.h
//
// It runs programs one after another, and keeps its memory between them.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_MACHINE_H
#define METAJIT_MACHINE_H

#include "Runtime/ErrorLog.h"
#include "Runtime/Job.h"
#include "Runtime/Limiter.h"
#include "Runtime/Memo.h"
#include "Runtime/Operation.h"
#include "Runtime/State.h"
#include "Runtime/SymbolTable.h"
#include "Runtime/TextHeap.h"
#include "Runtime/Unwinder.h"
#include "Support/LineIndex.h"

#include <exception>
#include <memory>
#include <optional>
#include <vector>

namespace metajit {

class Series;

/// Keeps the Budget alive for longer than the State that is charged to it.
struct BudgetHolder {
  Budget Memory;
};

class Machine : public BudgetHolder, public State {
public:
  Machine();
  ~Machine();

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

  /// Turns Tree.Entries into the array that the host reads.
  void finishTree() {
    if (job().Program.IsPostorder)
      Tree.finishPostorder(job().Program.HasLeafRuns);
    else
      Tree.finishPreorder();
  }
  /// Records the exception being handled as the end of the run.
  void absorbException(const char *Pos);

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
  /// Whether \p V is a text that can be read as a ShortText: it is no longer,
  /// and lies where the bytes after it may be read too. It may err towards no.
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

  /// Passes the output to RunOptions::Write, if that is set and nothing can
  /// back up.
  void flushOutput();

  /// Ends the run because an action failed. Nothing catches that.
  [[noreturn]] void fail(const char *Pos, std::string Message,
                         Diagnostics Attached = {});
  /// Ends the run with a syntax error at \p Found, where \p Fitting would fit.
  [[noreturn]] void mismatch(std::string_view Found, std::string Message,
                             std::vector<ExpectedItem> Fitting);

  /// Burns a unit of fuel. A long operation keeps to the limits with this. A
  /// poll also grows the stack, so a recursive function must call it too.
  /// Mirrored by Emitter::burnFuel, and by the interpreter.
  void tick(const char *Pos) {
    if (--Fuel < 0) [[unlikely]]
      Limits.poll(Pos);
  }

private:
  // What State::Args, ProbePositions and LastCalls point to.
  Buffer<Value> ArgStorage;
  Buffer<const char *> ProbeStorage;
  Buffer<LastCall> LastCallStorage;

public:
  /// Those of the Tables, which abi::operate so finds with one load.
  const Tables::OperationCall *Operations = nullptr;
  Limiter Limits;
  Memo Memos;
  ErrorLog Errors;
  Unwinder Jumps;
  TextHeap Texts;
  SymbolTable Symbols;
  /// The positions at which the calls that an Observer was told of began.
  Buffer<const char *> Observed;
  /// The search or stream that this run belongs to, if any.
  Series *Scan = nullptr;

private:
  std::uint64_t placeOf(std::uint64_t Symbol, unsigned Attribute) const {
    return NumVariables + Symbol * SymbolTable::NumAttributes + Attribute;
  }
  void reset(const Job &J);
  void runOnStack();
  void finish(const char *Pos);
  void runDeferred();
  [[noreturn]] void failPastBottom(const char *Pos, unsigned Stack);

  const Job *Current = nullptr;
  Verdict Result{};
  std::vector<Problem> Problems;
  /// An exception of the host, on its way past the rules.
  std::exception_ptr Thrown;
  /// The slots that come before the attributes.
  std::size_t NumVariables = 0;
  std::optional<LineIndex> Lines;
  std::unique_ptr<Extension> Foreign;
};

} // namespace metajit

#endif
