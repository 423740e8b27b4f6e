//===- SearchMemo.h - What earlier tries of a search found ------*- C++ -*-===//
//
// A search tries the start rule at one place after another, and so may run
// through the same list or the same nest again and again. The memos of rules
// cover calls that match or fail. This one covers the rest:
//
// Loops. Two runs of a loop that are at the same position after a round go the
// same way from there. So each run leaves a trace now and then, and a later run
// that meets one jumps to the last round that the earlier one finished. A
// search for `(Word ' ')* '!'` in n words with no '!' so takes time in
// proportion to n, and not to its square.
//
// Errors. A raised error passes by the memos of the calls that are open. So
// those are noted here, and the same calls raise at once when they are made
// again.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_SEARCHMEMO_H
#define METAJIT_RUNTIME_SEARCHMEMO_H

#include "Runtime/Buffer.h"

#include <cstdint>

namespace metajit {

/// All positions are offsets.
class SearchMemo {
public:
  /// One run of a loop, which the loop keeps in a slot. It starts as all zero.
  struct Walk {
    std::uint32_t Pos;
    /// One more than an index in Ends, or 0 if it has left no trace yet.
    std::uint32_t Id;
  };

  explicit SearchMemo(std::size_t MaxMemory)
      : Account{.Limit = MaxMemory}, Blocks(Account), Traces(Account),
        Ends(Account), Open(Account) {}

  /// Where a round has ended, before and after the text that it skipped last.
  struct RoundEnd {
    std::uint32_t Token, Pos;
  };
  /// Moves \p W, a run of the loop \p Site, on to \p Here or as far as an
  /// earlier run got from there. Returns which.
  RoundEnd advance(std::uint32_t Site, Walk &W, RoundEnd Here);

  /// Opens a call of the rule \p Site. False if it is known to raise an error.
  bool enter(std::uint32_t Site, std::uint32_t Pos);
  void leave() { --Open.Size; }
  /// Ends a try. If calls are still open, an error was raised in them.
  void closeCalls(bool Remember);

private:
  static constexpr std::uint32_t BlockSize = 16;

  struct Trace {
    std::uint32_t Site, Pos, WalkId;
    /// One more than the index of the next trace in the block, or 0.
    std::uint32_t Next;
  };
  const Trace *find(std::uint32_t Site, std::uint32_t Pos) const;
  void add(Trace T);

  Budget Account;
  /// For each block of the input, the start of its list in Traces.
  Buffer<std::uint32_t> Blocks;
  Buffer<Trace> Traces;
  /// How far each walk has got.
  Buffer<RoundEnd> Ends;
  Buffer<Trace> Open;
};

} // namespace metajit

#endif
