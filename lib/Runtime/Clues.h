//===- Clues.h - What a run gathers for messages ----------------*- C++ -*-===//
//
// A Probe only tells where it was reached. Some messages need more, such as
// where the bracket was opened that should close there. The operations here
// gather that, in the programs that explain an input and in no other.
//
// A memo or a guard may spare the parser a repeated attempt, so no message may
// depend on how often these run, or in what order. So each keeps only the
// greatest clue that it is offered, which is the one at the farthest offset.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_CLUES_H
#define METAJIT_RUNTIME_CLUES_H

#include "Runtime/Operation.h"

#include <optional>
#include <vector>

namespace metajit {

/// What the operation of one probe saw, at the farthest place where it ran.
struct Clue {
  std::uint32_t Probe = 0, Offset = 0;
  /// The text that it was given, cut short if long. For an opener, only where
  /// that starts.
  std::uint32_t Start = 0;
  std::string Text;

  auto operator<=>(const Clue &) const = default;
};

/// A call of a rule, which is named as the grammar was loaded.
struct OpenCall {
  std::uint32_t Rule, Offset;

  auto operator<=>(const OpenCall &) const = default;
};

/// What a run for completion has reached at the end of its input.
struct Frontier {
  std::vector<std::uint32_t> Probes;
  /// Each comes after the calls that it is part of.
  std::vector<OpenCall> Calls;
};

class Clues {
public:
  void reset() {
    if (IsUsed)
      *this = {};
  }
  /// Forgets the clues, as a recovery forgets the failures before it.
  void forget();

  void offer(Clue Seen);
  std::vector<Clue> all() const;

  /// Records that a token was read from \p Start to \p End.
  void addToken(std::uint32_t Start, std::uint32_t End);
  /// The start and end of the last token between \p From and \p To.
  std::optional<std::pair<std::uint32_t, std::uint32_t>>
  lastToken(std::uint32_t From, std::uint32_t To) const;

  /// Begins a call inside the \p Depth calls that are still running.
  void enter(std::size_t Depth, OpenCall Call);
  /// Records that \p Probe is reached at the end, inside \p Depth calls.
  void reach(std::size_t Depth, std::uint32_t Probe);
  const Frontier &frontier() const { return Reached; }

  void beginAction(std::uint32_t Probe) {
    IsUsed = true;
    Action = Probe;
  }
  /// The probe of the action that began last.
  std::optional<std::uint32_t> action() const { return Action; }

private:
  bool IsUsed = false;
  std::vector<std::optional<Clue>> ByProbe;
  /// The latest tokens, as end and start, by the low bits of their ends.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> Tokens;
  std::vector<OpenCall> Running;
  /// How many of those are in Reached already.
  std::size_t NumReported = 0;
  Frontier Reached;
  bool IsFinal = false;
  std::optional<std::uint32_t> Action;
};

namespace ops {

/// Offers a Clue with the start of its operand, which is text of the input.
OperationRef probeOpener(std::uint32_t Probe);
/// Offers a Clue with the text of its operand, if it has one.
OperationRef probeText(std::uint32_t Probe);
/// Records its operand as a token that was read. If that \p IsRun, each of its
/// characters is a token, and only the last one counts.
OperationRef probeToken(bool IsRun);
/// Has the next error that is raised point at the last token since the offset
/// in its operand.
OperationRef pointAtLastToken();
/// Gives the offset that the parse has reached.
OperationRef currentOffset();
OperationRef beginAction(std::uint32_t Probe);

// For completion. The slot Depth counts the calls that are running, and a Scope
// around each call restores it. These read the slot without an operand: no
// match depends on it, so it must not cost a rule its memo.

/// Gives the new count.
OperationRef enterRule(std::uint32_t Rule, std::uint32_t Depth);
OperationRef reachEnd(std::uint32_t Probe, std::uint32_t Depth);

} // namespace ops
} // namespace metajit

#endif
