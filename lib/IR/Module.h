//===- Module.h - A whole grammar in the IR ---------------------*- C++ -*-===//

#ifndef METAJIT_IR_MODULE_H
#define METAJIT_IR_MODULE_H

#include "IR/Expr.h"
#include "Runtime/Lexicon.h"
#include "Support/NameTable.h"
#include "Support/Thresholds.h"

#include <deque>
#include <functional>
#include <optional>
#include <unordered_map>

namespace metajit {
struct SeriesPlan;
} // namespace metajit

namespace metajit::ir {

struct Rule {
  /// Module::addRule() copies it into the module.
  std::string_view Name;
  ExprRef Body = nullptr;
  /// Its name where it is defined.
  SourceRange Range;
  /// A user wrote it, so traces and warnings speak of it.
  bool IsSource = false;
  /// It stands for a rule with parameters, whose name says little of its text.
  bool HasParameters = false;
  /// A syntax error raised inside it is a plain failure.
  bool Catches = false;
  /// Another rule that was made from the same text, for another context. A call
  /// of the one where the other has just begun counts as left recursion.
  std::optional<RuleId> Original;

  // The rest is set by transforms.

  /// The flags that any of its calls have, such as AsksTable.
  FlagSet Memo = 0;
  /// Not 0 if it is left recursive; the same for rules that are so together.
  std::uint32_t Cycle = 0;
  /// For a left-recursive rule, names the seed that it grows at run time. All
  /// copies of one rule have the same, and so share that seed.
  std::uint32_t Seed = 0;

  /// Whether a call of it does nothing but run its body.
  bool isPlain() const { return !Catches && !Memo && !Cycle; }
};

/// What a Probe says is expected, or what an operation of Runtime/Clues.h tells
/// of. Its expressions belong to the module as it was loaded, before any pass.
struct Expectation {
  enum RoleType : std::uint8_t {
    /// Next is required, as its sequence has consumed input and goes on with
    /// it: the `c` in `a b? c`.
    Inner,
    /// All that is before Next in its sequence may be empty, as for the `b` in
    /// `a? b`. If it was empty, the probe before the sequence stands for this
    /// one, so a guard may skip it.
    Leading,
    /// The same behind a lookahead or a test of state, as for the `b` in
    /// `!a b`. Only this probe can tell that Next was tried, so it is pinned.
    Conditional,
    /// Next is one more round of a loop, or is not known to be required.
    Round,

    /// Next closes what Opener began. This role and those after it have a clue,
    /// and no Probe.
    Closer,
    /// A comment began with Opener, and had no end. Next is all of it.
    Comment,
    /// Next is a back-reference.
    Reference,
    /// Next is an action that may end the run.
    Action
  } Role;
  /// A message lists what this can start with.
  ExprRef Next;
  /// The token that is being read, if any.
  std::string Token;
  /// The grammar does not mark that as a token, so messages speak of Next.
  bool IsInferred = false;
  ExprRef Opener = nullptr;
};

/// A place where a grammar names a test or an action of the host.
struct HostUse {
  bool IsTest;
  std::string Name;
  SourceRange Range;
};

/// The rules of a grammar, and the tables that their expressions index. Copies
/// share their expressions, and each may go on to add its own.
class Module {
public:
  Module() = default;
  Module(const Module &) = default;
  Module(Module &&) = default; // NOLINT(performance-noexcept-move-constructor)
  Module &operator=(Module &&) = default;

  /// A copy with no rules.
  Module outline() const;

  /// Adds a copy of \p E, whose details must belong to this module.
  ExprRef add(const Expr &E);
  const Details *add(Details More);
  std::uint32_t numExprs() const { return NumExprs; }
  /// Makes room to recurse through all of them; see metajit::reserveStack().
  /// add() keeps that up.
  void reserveStack() const;

  RuleId addRule(Rule R);
  const std::vector<std::string> &nodeNames() const { return Nodes->names(); }
  /// The same, for what may outlive the module.
  std::shared_ptr<const NameTable> shareNodeNames() const { return Nodes; }
  /// The index of \p Name in those, to which it is added if it is new.
  std::uint32_t nodeName(std::string_view Name);
  /// A new slot. Snapshots show it if it has a name.
  std::uint32_t addSlot(std::string Name = {});

  /// Equal tests get the same index.
  std::uint32_t addWordTest(const WordTest &Test);
  const WordTest &testOf(ExprRef Word) const { return WordTests[Word->Index]; }

  std::vector<Rule> Rules;
  /// Matches the whole input, or its prefix. No rule calls it.
  RuleId Entry = 0;
  /// The name of the start rule, and of the root where a tree lacks one.
  std::string StartName;
  std::vector<std::string> SlotNames;
  /// The first is empty, and stands for no field.
  std::vector<std::string> FieldNames{""};
  std::vector<Expectation> Probes;
  /// Null until a pass has found keywords.
  std::shared_ptr<const Lexicon> Words;
  std::deque<WordTest> WordTests;

  Thresholds Sizes;
  /// The input is bytes, so a Char is one byte.
  bool Bytes = false;
  /// The parse may go on after a failure with the actions of what has failed
  /// still in place; see KeepsEffects and Kind::Flow. Without this, a front end
  /// may use those only where nothing can tell the difference. Analyses and
  /// passes learn of it through Facts::Persists.
  bool KeepsFailedEffects = false;
  /// Any part of a run may be made again, or replaced by a memo, and nothing
  /// outside can tell. It is false where operations read and write as they go.
  bool IsRepeatable = true;
  /// It goes on after errors.
  bool Recovers = false;
  /// What words are made of. A search starts no match inside a word.
  CharSet WordChars;
  /// Any call may be made again, as by the next try of a search.
  bool RetriesAll = false;
  /// Set if it has been lowered for a search or a stream.
  std::shared_ptr<const SeriesPlan> Plan;

  /// The grammar's files, which every SourceRange points into.
  std::vector<std::shared_ptr<const Source>> Sources;
  std::vector<HostUse> HostUses;
  /// Mistakes that the front end saw, which are reported at every load.
  Diagnostics Warnings;
  /// Its rules were generated from tables and mean nothing to the grammar's
  /// author, so warnings and messages do not speak of them.
  bool IsGenerated = false;

private:
  /// It decides for each member whether a compiled grammar stores it.
  friend struct Outline;

  struct Pool;
  Pool &ownPool();

  std::vector<std::shared_ptr<Pool>> Pools;
  std::uint32_t NumExprs = 0;
  /// Copies share it until one adds a name.
  std::shared_ptr<NameTable> Nodes = std::make_shared<NameTable>();
  std::unordered_multimap<std::size_t, std::uint32_t> WordTestsByHash;
};

/// The rules, in a notation close to `.ms`.
std::string print(const Module &M);

/// Throws std::logic_error if \p M breaks an invariant of the IR. With
/// \p Lowered it must also be ready for the engines.
void verify(const Module &M, bool Lowered = false);

} // namespace metajit::ir

#endif
