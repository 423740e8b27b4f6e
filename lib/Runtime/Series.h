//===- Series.h - Many matches in one run -----------------------*- C++ -*-===//
//
// A search or a stream is one run of a program that loops over the matches in a
// window of its input. Transforms/Series.cpp writes that loop with the
// operations below, and a Series is what they share with whoever started the
// run.
//
// More input may follow the window, so a match counts only if it was made
// without looking at the window's end. There are two programs:
//
// - The fast one makes the results. Its probes record roughly how far it has
//   looked, and it stops if that may be the end. It also stops if a search
//   wastes too much work.
// - The exact one makes no results. It stops only where the grammar, as it was
//   written, looks at the end, and its memos keep a search linear. It lists the
//   matches that it is sure of, and the fast program then makes just those.
//
// A stream's matches are records, each of which starts where the last ended. A
// search makes a try at each candidate, which is a place that its Finder gives.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_SERIES_H
#define METAJIT_RUNTIME_SERIES_H

#include "Runtime/Finder.h"
#include "Runtime/Operation.h"
#include "Runtime/SearchMemo.h"
#include "metajit/Tree.h"

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace metajit {

/// What lowering has found out about one such program.
struct SeriesPlan {
  bool Searches = false, IsExact = false;
  Finder Candidates;
  /// No match starts between two of these.
  CharSet WordChars;
  /// The fast program looks at less than this many bytes from its last probe
  /// on.
  std::size_t Reach = 0;

  friend METAJIT_MEMBERS(SeriesPlan, Searches, IsExact, Candidates, WordChars,
                         Reach)
};

class Series {
public:
  enum StopType {
    /// The record or the try at Start failed, or the run was ended.
    Failed,
    /// No record or candidate is left.
    Exhausted,
    /// What comes after Settled may depend on more input.
    Unsure,
    /// Tries that failed have read the same text too often.
    Wasteful,
    /// It has made as many matches as were wanted.
    Satisfied
  };

  /// \p Before is text that precedes \p Window in memory and in the input.
  /// Unless the window \p IsFinal, more may follow it.
  Series(const SeriesPlan &Plan, std::string_view Before,
         std::string_view Window, bool IsFinal)
      : Start(Window.data()), Settled(Start), Plan(Plan), Before(Before),
        End(Window.data() + Window.size()), IsFinal(IsFinal),
        Candidates(Plan.Candidates, End), Farthest(Start) {}
  virtual ~Series() = default;

  /// Takes a match, whose results are in \p M. Returns whether to go on.
  virtual bool deliver(Machine &M, std::string_view Text) = 0;
  /// The place of \p Pos in the whole input.
  virtual Location locate(const char *Pos) = 0;

  /// If set, the starts of the matches that the exact program is sure of. Just
  /// those are made, with no regard to the end of the window.
  std::optional<std::span<const char *const>> Decided;

  StopType Why = Failed;
  /// Where the latest record or try began.
  const char *Start;
  /// No more input can change what was found before this.
  const char *Settled;
  /// The end of a record that has matched, but only by recovering from errors.
  const char *FlawedEnd = nullptr;
  /// The first place from which the exact program has skipped to the end.
  const char *CutSkip = nullptr;
  std::size_t NumMatches = 0;

  /// Whether what was tried since Settled may depend on more input.
  bool isUnsure() const {
    return !IsFinal && !Decided &&
           (SawEnd || std::size_t(End - Farthest) < Plan.Reach);
  }

  /// Whether a search might not have tried at Start if it had had more input.
  /// An action that fails in such a try must not be reported yet.
  bool isTentative() const {
    return Plan.Searches && !IsFinal && !Decided &&
           Candidates.isTentative(Start);
  }

  //===--- The operations ---------------------------------------------------//

  /// Starts a record here, or fails if there is none.
  static OperationRef nextRecord();
  /// Moves to the next candidate and starts a try, or fails if there is none.
  static OperationRef nextCandidate();
  /// Fails unless the plan is that of a search.
  static OperationRef isSearch();
  /// Fails unless the try has consumed nothing yet.
  static OperationRef atStart();
  /// Hands over the match, and goes to its end. It fails if there is none.
  static OperationRef endMatch();
  /// Drops what a failure has left behind.
  static OperationRef endSeries();
  /// Reads the probes, before a recovery from an error wipes them.
  static OperationRef readProbes();

  /// Says that the grammar looks at the end of the window. In the exact program
  /// that ends the run, or with \p InSkip the skipping.
  static OperationRef reachEnd(bool InSkip);
  /// The same if its operand goes on beyond the end, having fitted so far.
  static OperationRef reachEndIn(bool InSkip);
  /// The same for a literal of the IR.
  static OperationRef reachEndInLiteral(std::string Text, bool IgnoreCase,
                                        bool InSkip);
  /// Goes to the end, after skipping that was so ended.
  static OperationRef skipToEnd();

  /// As the functions of SearchMemo. The operand and the result of the first
  /// are a Walk, and \p Skips is effect::Skipped if its loop does that.
  static OperationRef advanceLoop(std::uint32_t Site, Effects Skips);
  static OperationRef enterCall(std::uint32_t Site);
  static OperationRef leaveCall();

private:
  const char *stop(StopType Reason);
  const char *lookedAt(Machine &M);
  const char *startRecord(Machine &M, const char *Pos);
  const char *startTry(Machine &M, const char *Pos);
  bool splitsWord(const char *Pos, bool Bytes) const;
  const char *finishMatch(Machine &M, const char *Pos);
  const char *seeEnd(Machine &M, const char *Pos, bool InSkip);
  SearchMemo &memo(Machine &M);

  const SeriesPlan &Plan;
  std::string_view Before;
  const char *End;
  bool IsFinal;
  Finder::Cursor Candidates;
  /// The farthest probe so far.
  const char *Farthest;
  /// The grammar has looked at the window's end, other than while skipping.
  bool SawEnd = false;
  /// How many bytes the tries that failed have read.
  std::size_t Waste = 0;
  std::optional<SearchMemo> Memos;
};

} // namespace metajit

#endif
