//===- Expectations.h - What would fit at some place ------------*- C++ -*-===//
//
// A diagnosing run does not record each test that fails. It records, at each
// Probe, that some expression is about to be tried. All that was tried at the
// farthest place has failed, so what would fit there is what those expressions
// start with. That is worked out here from the grammar as it was written, which
// is why no optimisation can change a message.
//
// One probe *covers* another at the same place if its expression starts with
// the other's. A guard may skip a covered probe, so it is run in some programs
// and not in others. It is therefore ignored here, and the probes that are left
// are the same for every program. They tell which items are required and which
// optional: after `f(1` in
//
//   Call = Name '(' Sum (',' Sum)* ')';  Sum = Atom (Sign Atom)*;
//
// the probes of the two loops are optional, and the one before ')' is not.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_EXPECTATIONS_H
#define METAJIT_ANALYSIS_EXPECTATIONS_H

#include "Analysis/Vocabulary.h"
#include "Runtime/Clues.h"

#include <list>

namespace metajit::analysis {

/// Whether \p Elements start with lookaheads that only narrow down a class, as
/// in `!'"' .ANY`. Messages treat those and the class as one test.
bool startsNarrowedClass(std::span<const ir::ExprRef> Elements);
/// Whether \p E, which has the facts \p F, tests nothing that a message could
/// speak of.
bool isSilent(ir::ExprRef E, const Facts &F);

/// One thing that a message can say is expected: a literal, a token, or a rule
/// that has a name for messages.
struct Item : ExpectedItem {
  /// For a literal; see FixedText.
  bool IgnoreCase = false, HasBoundary = false;
  bool IsLayout = false, IsEndOfInput = false;
  /// It tests the state, and not the input.
  bool IsTest = false;
  /// The bytes that it can start with.
  ByteSet First;

  bool isKeyword() const;
  /// Whether it is a literal that starts with \p Prefix.
  bool startsWith(std::string_view Prefix) const;
};
using Items = std::vector<const Item *>;

/// What would fit at one place. Its lists are in the order of the grammar.
struct Fits {
  /// What a message would list in full.
  Items Listed;
  /// The literals that the rules in Listed start with.
  Items Within;

  /// One of the ways to go on: a single item, or all that a rule starts with.
  struct Way {
    std::string_view Rule;
    Items Starts;
    bool IsRequired;
  };
  /// Only where Listed is too long to be shown as it is.
  std::vector<Way> Ways;
  /// The rules that could begin there.
  std::vector<ir::RuleId> Rules;
  /// The place is inside a token, and only that could go on.
  bool IsInToken = false;
  /// The items that are not the grammar's own, such as a captured text.
  std::list<Item> Made;
};

class Expectations {
public:
  /// Both must outlive it.
  Expectations(const ir::Module &M, const FactTable &Table);

  /// What a run saw at one place, as indices in Probes.
  struct Sightings {
    std::span<const ir::Expectation> Probes;
    std::vector<std::uint32_t> Here;
    /// Those in the white space just before it.
    std::vector<std::uint32_t> Before;
    /// Those of the back-references there.
    std::vector<const Clue *> References;
  };
  /// \p WithWays asks for Fits::Ways, which only a summary needs.
  Fits find(const Sightings &Seen, bool WithWays) const;

  const Vocabulary &vocabulary() const { return Words; }
  /// All the literals of the grammar that are words.
  const Items &keywords() const { return Keywords; }

private:
  class Search;
  std::optional<Item> makeItem(ir::ExprRef E) const;
  ir::ExprRef dictionaryIn(ir::ExprRef Label) const;

  const ir::Module &M;
  const FactTable &Table;
  const Vocabulary Words;
  /// In the order in which the grammar first mentions them.
  std::vector<Item> All;
  Items Keywords;
  /// By Expr::Id, the item that it is named as, or null.
  std::vector<const Item *> ItemOf;
  /// By Expr::Id. Equal literals share one probe, and so do the calls of one
  /// rule. Such expressions have the same key.
  std::vector<std::uint32_t> KeyOf;
};

} // namespace metajit::analysis

#endif
