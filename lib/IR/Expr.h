//===- Expr.h - The expressions of the grammar IR ---------------*- C++ -*-===//
//
// The IR is a parsing expression grammar with actions and trees. An expression
// matches at a position and gives a new one, or fails. Choices are ordered and
// loops are greedy. What a failed expression did is undone by whichever Choice,
// Repeat or lookahead goes on from the failure. One iteration of a Repeat is
// called a *round*.
//
// A front end spells everything out, so that the IR has no notion of a token or
// of white space. `List = '[' ID* ']'` becomes something like
//
//   node:List("[" skip(s) (leaf:ID(...) skip(s))* "]" skip(s))
//
// Expressions are immutable and owned by their Module, and one may be the
// operand of many. So a pass never changes an expression: it makes a new one
// with a Builder, and gives that to the rule.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_IR_EXPR_H
#define METAJIT_IR_EXPR_H

#include "Runtime/Operation.h"
#include "Runtime/TreeBuilder.h"
#include "Support/ArrayRef.h"
#include "Support/CharSet.h"
#include "Support/Source.h"

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

namespace metajit::ir {

enum class Kind : std::uint8_t {
  /// The bytes of Text, which is not empty.
  Literal,
  /// One byte of Bytes.
  Byte,
  /// One character of Chars. Lowered before the engines see it.
  Char,
  /// The word here, if it passes Module::WordTests[Index]; see
  /// Runtime/Lexicon.h. A keyword is consumed whole. Of a long name only the
  /// start is, so any test that can match a name is followed by a run of
  /// letters. Bytes holds the bytes that it can start with.
  Word,
  /// All of Ops in turn. With none, it always matches.
  Sequence,
  /// The first of Ops that matches. With none, it always fails.
  Choice,
  /// Its operand, as often as it matches, from Min to Max times.
  Repeat,
  /// Lookaheads, which match if their operand does and if it does not. They
  /// consume nothing, and undo what it did.
  And,
  Not,
  /// The rule Index.
  Call,
  /// A control-flow graph, for machines that have jumps. State n runs Ops[n]
  /// and goes on by Edges[n]. A state that fails consumes no input, but what it
  /// did is not undone. It starts in state 0.
  Flow,
  /// Matches, and commits the innermost running Choice that has CutScope to its
  /// present alternative: if that fails, so does the Choice.
  Cut,

  /// Reads Sources in order, runs Op on them, and puts the result in each of
  /// Targets. With no Op, the result is the one source, if there is any.
  Action,
  /// Its operand. The text matched, without skipped text at the end, goes to
  /// each of Targets.
  Capture,
  /// Its operand, which always matches, as text that is skipped after a token.
  Skip,
  /// Its operand, after which the slot Index has its old value again, even on
  /// failure. With a source, the slot starts as that constant.
  Scope,

  /// Its operand, as a tree node with the TreeEntry::Tag Index. With
  /// tag::Siblings alone it makes no node, but gives those of its operand a
  /// field. With tag::LeafRun it makes a leaf of each byte that it matches.
  Node,
  /// Its operand. It marks the place from which the Wraps inside it reach, also
  /// those in the rules that it calls.
  Group,
  /// Makes a node, as Node does, of all that the innermost running Group has
  /// matched so far. This is how a loop builds a tree that nests to the left:
  /// on `1-2-3`, `group(N ("-" N <wrap Sub>)*)` gives Sub(Sub(1 2) 3).
  Wrap,
  /// Its operand, which makes no nodes. Lowered before the engines see it.
  Hide,

  /// Its operand, which messages call Text. With no Text they do not mention it
  /// or its failures. With a second operand, that runs where the first has
  /// failed, to offer a message. Lowered before the engines see it.
  Label,
  /// Matches, and records the farthest position at which it has run. That tells
  /// a message that Module::Probes[Index] was expected there, and a stream how
  /// far its program has looked.
  Probe,
};

/// Where an action finds or puts a value.
struct Operand {
  enum KindType : std::uint8_t {
    /// The value that Text spells. Only a source.
    Constant,
    Slot,
    /// Pops as a source, and pushes as a target.
    Stack,
    /// Reads Depth below the top of a stack. Only a source.
    Peek,
    /// Writes the value. Only a target.
    Output,
    /// Sets State::Selector to a number. Only a target.
    Selector,
    /// Text that a Capture hands to a later Action, with no stack in between;
    /// see Expr::setsLocal().
    Local,
  } Kind = Constant;
  std::uint32_t Index = 0;
  std::uint64_t Depth = 0;
  std::string Text;

  static Operand constant(std::string Text) {
    return {Constant, 0, 0, std::move(Text)};
  }
  static Operand slot(std::uint32_t Index) { return {Slot, Index}; }
  static Operand stack(std::uint32_t Index) { return {Stack, Index}; }
  static Operand peek(std::uint32_t Stack, std::uint64_t Depth) {
    return {Peek, Stack, Depth};
  }
  static Operand output() { return {Output}; }
  static Operand selector() { return {Selector}; }
  static constexpr unsigned NumLocals = 4;
  static Operand local(std::uint32_t Index) { return {Local, Index}; }
  /// The source that gives the same value and pops nothing.
  Operand withoutPopping() const {
    return Kind == Stack ? peek(Index, 0) : *this;
  }
  bool operator==(const Operand &) const = default;
  friend METAJIT_MEMBERS(Operand, Kind, Index, Depth, Text)
};

/// Where a state of a Flow goes next.
struct FlowEdges {
  /// These end the Flow.
  static constexpr std::uint32_t Accept = UINT32_MAX, Reject = UINT32_MAX - 1;

  /// After a match. With more than one, State::Selector is the index of the one
  /// to take, and must be in range.
  std::vector<std::uint32_t> Next;
  std::uint32_t Else = Reject;
  bool operator==(const FlowEdges &) const = default;
  friend METAJIT_MEMBERS(FlowEdges, Next, Else)
};

using FlagSet = std::uint16_t;
enum Flag : FlagSet {
  /// Literal: ASCII letters match in either case. Text is in lower case.
  IgnoreCase = 1 << 0,
  /// Choice, Repeat: after a failure it restores the position and the tree, but
  /// undoes no action. See also Module::KeepsFailedEffects.
  KeepsEffects = 1 << 1,
  /// Choice: see Kind::Cut.
  CutScope = 1 << 2,
  /// Node: a leaf, with the span of its operand's first node if that makes any.
  Narrow = 1 << 3,
  /// Repeat: if a round fails after its guard has let it begin, the whole loop
  /// fails. Printed as `:firm`.
  Commits = 1 << 4,
  /// Node, Wrap: if it has just one child, that takes its place.
  Collapses = 1 << 5,
  /// Node, Wrap: it stays even where all others are made to collapse.
  NeverCollapses = 1 << 6,
  /// Repeat: a round that consumes nothing is the last.
  EndsIfEmpty = 1 << 7,
  /// Label: Text stands only for what its operand starts with. Failures further
  /// on are reported as they would be without it.
  NamesStart = 1 << 8,
  /// Word: it consumes nothing, and so can test any symbol.
  Peeks = 1 << 9,
  /// Call: it is answered from the last call of its rule, if that was made at
  /// the same position. See Runtime/Memo.h for this and the next two.
  ReusesLast = 1 << 10,
  /// Call: it is kept as that last call.
  KeepsLast = 1 << 11,
  /// Call: it asks the table of memos.
  AsksTable = 1 << 12,
  /// Probe: no earlier probe stands for it, so no guard may skip it.
  Pinned = 1 << 13,
  /// Flow: it cannot run for ever, so its rounds do not count as steps.
  Finite = 1 << 14,
};

struct Expr;
using ExprRef = const Expr *;
using ExprList = std::vector<ExprRef>;
using RuleId = std::uint32_t;

constexpr std::uint32_t Unbounded = UINT32_MAX;

/// What only a few kinds of expression need. It is kept apart so that the
/// others are small, since to load a large grammar is mostly to walk through
/// them.
struct Details {
  ByteSet Bytes;
  CharSet Chars;
  OperationRef Op;
  std::vector<Operand> Sources, Targets;
  std::vector<FlowEdges> Edges;
  /// Choice, Repeat: if there are guards, operand n is tried only where the
  /// next byte is in Guards[n].
  std::vector<ByteSet> Guards;
};

/// It owns nothing. Module::add() copies Ops and Text into the module.
struct Expr {
  Kind K = Kind::Sequence;
  FlagSet Flags = 0;
  /// Whether it is or holds a Call; an Action, Capture or Scope; a loop; and
  /// the Node of a comment. A walk that looks for those can skip the rest.
  bool HasCalls = false, HasOperands = false, HasLoops = false,
       HasComments = false;
  /// Unique in its Module, for side tables.
  std::uint32_t Id = 0;
  /// Each Kind says which of the remaining members it uses, and for what.
  std::uint32_t Index = 0;
  std::uint32_t Min = 0, Max = 0;
  /// The number of expressions in it, counting shared ones each time.
  std::uint32_t Size = 1;
  ArrayRef<ExprRef> Ops;
  SourceRange Range;
  /// For a Byte or Char, what messages call it; by default they show the class.
  std::string_view Text;
  /// If this is null, Module::add() makes it point to empty ones.
  const Details *More = nullptr;

  const ByteSet &bytes() const { return More->Bytes; }
  const CharSet &chars() const { return More->Chars; }
  const OperationRef &op() const { return More->Op; }
  const std::vector<Operand> &sources() const { return More->Sources; }
  const std::vector<Operand> &targets() const { return More->Targets; }
  const std::vector<FlowEdges> &edges() const { return More->Edges; }
  const std::vector<ByteSet> &guards() const { return More->Guards; }

  bool is(Kind Other) const { return K == Other; }
  bool has(Flag F) const { return Flags & F; }
  ExprRef operand() const { return Ops.front(); }
  bool isEmpty() const { return is(Kind::Sequence) && Ops.empty(); }
  bool isFail() const { return is(Kind::Choice) && Ops.empty(); }
  bool isConstantWrite() const {
    return is(Kind::Action) && !op() &&
           sources()[0].Kind == Operand::Constant && targets().size() == 1 &&
           targets()[0].Kind == Operand::Output;
  }
  bool isLookahead() const { return is(Kind::And) || is(Kind::Not); }
  /// `x?`, which is the choice of x and the empty sequence.
  bool isOptional() const {
    return is(Kind::Choice) && Ops.size() == 2 && Ops[1]->isEmpty();
  }
  /// It matches just what its first operand does, and only names that, keeps
  /// its text, restores a slot after it or puts it in the tree.
  bool isWrapper() const {
    return is(Kind::Node) || is(Kind::Group) || is(Kind::Hide) ||
           is(Kind::Label) || is(Kind::Capture) || is(Kind::Scope);
  }
  /// A test of the next word that consumes nothing.
  bool isPeek() const { return is(Kind::Word) && has(Peeks); }
  /// For a Node or Wrap: it is a field, and makes no node.
  bool isField() const { return (Index & tag::LeafRun) == tag::Siblings; }
  bool isLeafRun() const { return is(Kind::Node) && tag::isLeafRun(Index); }
  /// A loop with no upper bound.
  bool isLoop() const { return is(Kind::Repeat) && Max == Unbounded; }
  /// A loop over one byte.
  bool isRun() const { return isLoop() && operand()->is(Kind::Byte); }

  // Who may read a local. An element of a Sequence sets it, and a later element
  // of that Sequence reads it, with nothing in between that has effect::Locals.
  // The reader may be nested in that element only if the element holds no call.
  // Each engine keeps locals in its own way, so such an element is never split
  // between the two; one with calls may be.

  bool setsLocal() const {
    return std::ranges::count(targets(), Operand::Local, &Operand::Kind);
  }
  bool mayReadOuterLocals() const { return !HasCalls; }
};

/// Ties what \p E says by itself: all but its operands, its operation, its
/// place, and what Module::add() works out. It names every member, so that it
/// stops compiling when one is added.
template <typename ExprType, typename DetailsType>
auto contentOf(ExprType &E, DetailsType &Its) {
  auto &[K, Flags, HasCalls, HasOperands, HasLoops, HasComments, Id, Index, Min,
         Max, Size, Ops, Range, Text, More] = E;
  auto &[Bytes, Chars, Op, Sources, Targets, Edges, Guards] = Its;
  return std::tie(K, Flags, Index, Min, Max, Text, Bytes, Chars, Sources,
                  Targets, Edges, Guards);
}
inline auto contentOf(const Expr &E) { return contentOf(E, *E.More); }

/// Whether \p A and \p B are written alike, and so behave alike.
bool areEqual(ExprRef A, ExprRef B);

/// The operands of a Sequence, or else \p E itself. The span then points at the
/// variable \p E, which therefore cannot be a temporary.
std::span<const ExprRef> elementsOf(const ExprRef &E);
std::span<const ExprRef> elementsOf(const ExprRef &&) = delete;

/// \p E without the wrappers around it.
inline ExprRef withoutWrappers(ExprRef E) {
  while (E->isWrapper())
    E = E->operand();
  return E;
}

/// Calls \p Visit for \p E and all that is in it, parents first.
template <typename Function> void forEach(ExprRef E, Function &&Visit) {
  Visit(E);
  for (ExprRef Op : E->Ops)
    forEach(Op, Visit);
}

} // namespace metajit::ir

#endif
