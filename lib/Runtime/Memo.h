//===- Memo.h - Memoization and left recursion ------------------*- C++ -*-===//
//
// Most retries repeat the call that has just ended, as in `Sum '!' / Sum`. So a
// rule can have a LastCall, which costs a few stores to keep. The table is for
// the worst case. A call beyond the rule's farthest one cannot be a repeat, and
// runs directly. Only the remaining calls reach the table, so those that ask it
// run a rule at most twice at a position.
//
// The table keeps the outcome of a call with its effects. Those are set aside
// and replaced by references, so however deeply such calls nest, each byte,
// node and value is copied a bounded number of times. Left recursion keeps its
// seeds in the same way.
//
// The table has two generations. When the parse has moved on by a window, the
// older is dropped whole, so nothing is ever swept. Should the parse back up
// into what was dropped, the window becomes twice that distance. The work that
// is done again so forms a geometric series.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_MEMO_H
#define METAJIT_RUNTIME_MEMO_H

#include "Runtime/State.h"
#include "Runtime/Tables.h"

#include <functional>

namespace metajit {

/// A call that goes through the runtime.
struct Invocation {
  RuleBody Body;
  const char *Pos;
  std::uint64_t Depth;
  std::uint32_t Rule;

  const char *run(State &S) const { return Body(&S, Pos, Depth, Rule); }
};

class Memo {
public:
  Memo(State &S, Budget &Account)
      : S(S), Generations{Generation(Account), Generation(Account)},
        Spare(Account), LastNodes(Account), Seeds(Account) {}
  void reset(const Tables &Program);

  /// Keeps the nodes from \p First on, and any skipped text, in the LastCall
  /// \p Index. That is made invalid if the nodes are too many. This and
  /// replayLast() are mirrored by the Emitter's functions of the same names.
  void keepLast(std::size_t Index, std::size_t First);
  /// Does again what keepLast() kept.
  void replayLast(std::size_t Index);

  /// Calls a rule, unless the table has its outcome at that position.
  const char *recall(const Invocation &Call);
  /// Calls a left-recursive rule: again and again, with its last match standing
  /// for the recursive call, until that gets no longer.
  const char *grow(const Invocation &Call, Recursion Of);

  /// Makes the entries that recovered from no error unusable, so that their
  /// probes run again.
  void forgetProbes() { ++Epoch; }

  /// The values that it may yet push or assign.
  std::size_t numValues() const {
    return Young->Changes.Size + Old->Changes.Size;
  }
  void forEachValue(const std::function<void(Value)> &Visit) const;

  std::size_t numSeeds() const { return Seeds.Size; }
  void dropSeeds(std::size_t Count) { Seeds.Size = Count; }

private:
  static constexpr std::uint32_t None = UINT32_MAX;

  struct Outcome {
    /// An offset, or None for failure.
    std::uint32_t End = None;
    /// An index in Records, or None where the call had no such effects.
    std::uint32_t Record = None;
    /// All zero where the call skipped nothing.
    SkippedText Skipped{};
  };
  struct Entry {
    /// The offset in the high half, and one more than the rule; 0 if empty.
    std::uint64_t Key;
    /// When it was made, or None if it holds for ever.
    std::uint32_t Epoch;
    /// The call cut a choice of its caller.
    bool Cuts;
    Outcome Result;
  };
  struct Record {
    Output::Piece Written;
    TreeEntry Nodes;
    std::size_t FirstChange, NumChanges;
  };
  struct Generation {
    explicit Generation(Budget &Account)
        : Table(Account), Records(Account), Changes(Account) {}
    void clear() { Table.Size = Records.Size = Changes.Size = NumEntries = 0; }
    Entry &entryFor(std::uint64_t Key) const;

    Buffer<Entry> Table;
    std::size_t NumEntries = 0;
    Buffer<Record> Records;
    Buffer<Change> Changes;
  };
  struct Seed {
    const char *Pos;
    Recursion Of;
    bool Used;
    /// Its record is in the young generation.
    Outcome Result;
  };

  std::uint64_t keyOf(const Invocation &Call) const {
    return std::uint64_t(S.offset(Call.Pos)) << 32 | (Call.Rule + 1);
  }
  /// Replays the outcome of \p Call into \p End, if the table has it.
  bool replayKnown(const Invocation &Call, const char *&End);
  void insert(const Invocation &Call, const Outcome &Result, bool NeverExpires);
  /// Notes that the parse has got to \p Pos, and starts a generation if due.
  void advance(const char *Pos);
  /// Sets aside all that was done since \p Start, and undoes it.
  Outcome capture(const Mark &Start, const char *End);
  const char *replay(const Generation &From, const Outcome &Result,
                     bool WithNodes = true);

  State &S;
  const Thresholds *Sizes = nullptr;
  Generation Generations[2], *Young = Generations, *Old = Generations + 1;
  /// Offsets: the farthest that was seen, what that was when the young
  /// generation began, and one below which entries may have been dropped.
  std::uint64_t Farthest = 0, YoungSince = 0, Floor = 0;
  std::uint64_t Window = 0;
  std::uint32_t Epoch = 0;
  Buffer<Entry> Spare;
  /// Thresholds::MaxLastNodes for each LastCall.
  Buffer<TreeEntry> LastNodes;
  std::size_t NumLastCalls = 0;
  Buffer<Seed> Seeds;
};

} // namespace metajit

#endif
