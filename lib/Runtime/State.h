//===- State.h - What the engines read and write directly -------*- C++ -*-===//
//
// All that a run changes as it goes is in one State, apart from the position
// and the depth, which the engines pass from call to call. So either engine can
// take over from the other in the middle of a run.
//
// Backing up has two means. The output and the tree only grow at their ends, so
// it is enough to save their sizes, which with a few other words are the
// *registers*. Stacks and slots change anywhere, and are undone from the trail
// of the Store. A *mark* is what an attempt saves of both.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_STATE_H
#define METAJIT_RUNTIME_STATE_H

#include "Runtime/Lexicon.h"
#include "Runtime/Operation.h"
#include "Runtime/Output.h"
#include "Runtime/Store.h"
#include "Runtime/TreeBuilder.h"

#include <array>
#include <atomic>
#include <string_view>

/// Calls X for each function of Abi.h that native code calls.
// clang-format off
#define METAJIT_ABI_FUNCTIONS(X)                                               \
  X(poll) X(emptyRound) X(readWord) X(push) X(pop) X(peek) X(set) X(restore)   \
  X(undo) X(write) X(reserveNode) X(narrowNode) X(operate) X(recall)           \
  X(keepLast) X(replayLast) X(callCatching) X(grow) X(asNumber)
// clang-format on

namespace metajit {

namespace abi {
#define METAJIT_NAME(Name) #Name,
inline constexpr std::string_view FunctionNames[] = {
    METAJIT_ABI_FUNCTIONS(METAJIT_NAME)};
#undef METAJIT_NAME
using Functions = std::array<const void *, std::size(FunctionNames)>;
} // namespace abi

/// The last text that was skipped, as offsets. Text is skipped after each
/// token, so a span that ends at To really ends at From.
struct SkippedText {
  std::uint32_t From, To;
};

/// The innermost running ir::Kind::Group: the index of its first entry in the
/// tree, and the offset at which it began.
struct OpenGroup {
  std::uint32_t First, Start;
};

/// The call of a memoized rule that ended last; see Memo.h.
struct LastCall {
  const char *Pos, *End;
  /// The byte at End, which native code carries along.
  std::uint64_t Byte;
  /// The farthest position at which the rule has been called.
  const char *Farthest;
  /// The text that the call skipped last, or all zero if it skipped none.
  SkippedText Skipped;
  /// The entries that it added to the tree. One or two are kept here, as the
  /// first and the last. Memo keeps any more.
  std::size_t NumNodes;
  TreeEntry Ends[2];
};

struct State;

/// Where a part of a program has got to, or null; and the byte there.
struct Reached {
  const char *Pos;
  std::uint64_t Byte;
};
/// An analysis::Part, in either engine. \p Link is the PartLink that it was
/// called through, which native code ignores.
using PartBody = Reached (*)(State *, const char *Pos, std::uint64_t Depth,
                             std::uint64_t Byte, const void *Link);
/// The best code for a part, in a program that changes tiers.
using PartLink = std::atomic<PartBody>;

/// Generated code reaches the members of this by offsetof.
struct State {
  explicit State(Budget &Account)
      : Out(Account), Tree(Account), Data(Account) {}

  std::uint32_t offset(const char *Pos) const {
    return static_cast<std::uint32_t>(Pos - Begin);
  }
  /// The end of a span from \p Start to \p Pos, without skipped text. Mirrored
  /// by Emitter::trimmedEnd.
  const char *trim(const char *Start, const char *Pos) const {
    return offset(Pos) == Skipped.To ? std::max(Start, Begin + Skipped.From)
                                     : Pos;
  }

  const char *Begin = nullptr, *End = nullptr;
  /// So many bytes can be read at any position before Margin. That makes the
  /// check of the bounds for a vector one comparison.
  static constexpr std::size_t MaxVector = 32;
  const char *Margin = nullptr;
  /// Calls and loop rounds until the limits are looked at again.
  std::int64_t Fuel = 0;
  SkippedText Skipped{};
  OpenGroup Group{};
  /// Where a word was last looked up, and what was found.
  const char *WordPos = nullptr;
  WordInfo Word{};
  /// The operands of the Operation about to run.
  Value *Args = nullptr;
  /// Holds each ir::Operand::Local that is not kept in registers.
  Value Locals[4];
  /// For each Probe, the farthest position at which it ran.
  const char **ProbePositions = nullptr;
  LastCall *LastCalls = nullptr;
  /// Whether the innermost choice that can be cut has been.
  std::uint64_t Cut = 0;
  /// Picks the successor of a state of a Flow.
  std::uint64_t Selector = 0;
  Output Out;
  TreeBuilder Tree;
  Store Data;
  abi::Functions Functions{};
};

/// What backing up restores without the trail. Mirrored by Emitter::save and
/// restore.
struct Registers {
  explicit Registers(const State &S)
      : Text(S.Out.Text.Size), Splices(S.Out.Splices.Size),
        TabStop(S.Out.TabStop), Nodes(S.Tree.Entries.Size), Skipped(S.Skipped) {
  }

  void restore(State &S, Effects Which = effect::Registers) const {
    if (Which & effect::Output)
      S.Out.Text.Size = Text;
    if (Which & effect::Splices)
      S.Out.Splices.Size = Splices;
    if (Which & effect::Tabs)
      S.Out.TabStop = TabStop;
    if (Which & effect::Nodes)
      S.Tree.Entries.Size = Nodes;
    if (Which & effect::Skipped)
      S.Skipped = Skipped;
  }

  std::size_t Text, Splices, TabStop, Nodes;
  SkippedText Skipped;
};

/// All that backing up restores, for code that does not know its effects.
class Mark : public Registers {
public:
  explicit Mark(State &S) : Registers(S), Trail(S.Data.open()) {}

  void undo(State &S) const {
    restore(S);
    if (S.Data.Trail.Size != Trail)
      S.Data.undo(Trail);
  }
  /// Every mark must be closed once, unless the run ends first.
  static void close(State &S) { S.Data.close(); }

  std::size_t Trail;
};

/// The body of a rule, in either engine: returns the position after the match,
/// or null. \p Depth is the number of nested calls still allowed. Native code
/// has a function for each rule, and ignores \p Rule.
using RuleBody = const char *(*)(State *, const char *Pos, std::uint64_t Depth,
                                 std::uint32_t Rule);

} // namespace metajit

#endif
