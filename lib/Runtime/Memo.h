//===- Memo.h - Memoization and left recursion ------------------*- C++ -*-===//
//
// Both keep the outcome of a call in order to use it again. Its effects are set
// aside and replaced by references, so however deeply such calls nest, each
// byte, node and value is copied a bounded number of times.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_MEMO_H
#define METAJIT_RUNTIME_MEMO_H

#include "Runtime/State.h"
#include "Runtime/Tables.h"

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
      : S(S), Table(Account), Spare(Account), Records(Account),
        Changes(Account), Seeds(Account) {}
  void reset();

  /// Calls a rule, unless it was already called at that position.
  const char *recall(const Invocation &Call);
  /// Calls a left-recursive rule: again and again, with its last match standing
  /// for the recursive call, until that gets no longer.
  const char *grow(const Invocation &Call, Recursion Of);

  /// Makes the entries that recovered from no error unusable, so that failures
  /// are noted afresh.
  void forgetNotes() { ++Epoch; }

  /// What it may yet push or assign.
  std::span<const Change> changes() const { return Changes.from(0); }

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
    Outcome Result;
  };
  struct Record {
    Output::Piece Written;
    TreeEntry Nodes;
    std::size_t FirstChange, NumChanges;
  };
  struct Seed {
    const char *Pos;
    Recursion Of;
    bool Used;
    Outcome Result;
  };

  std::uint64_t keyOf(const Invocation &Call) const {
    return std::uint64_t(S.offset(Call.Pos)) << 32 | (Call.Rule + 1);
  }
  Entry &entryFor(std::uint64_t Key) const;
  const Outcome *find(const Invocation &Call) const;
  void insert(const Invocation &Call, const Outcome &Result, bool Lasting);
  void sweep();
  /// Sets aside all that was done since \p Start, and undoes it.
  Outcome capture(const Mark &Start, const char *Pos, const char *End);
  const char *replay(const Outcome &Result, bool WithNodes = true);

  State &S;
  Buffer<Entry> Table, Spare;
  std::size_t NumEntries = 0;
  std::uint32_t Epoch = 0;
  Buffer<Record> Records;
  Buffer<Change> Changes;
  /// The farthest offset at which a call with a Record began.
  std::uint32_t LastRecorded = 0;
  Buffer<Seed> Seeds;
};

} // namespace metajit

#endif
