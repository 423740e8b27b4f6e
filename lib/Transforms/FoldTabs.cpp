//===- FoldTabs.cpp - Tabs at columns that are known ----------------------===//
//
// A translator mostly tabs at the start of a line, or after constant text. This
// follows the column through the grammar, and where it is the same on all paths
// writes the spaces as a constant, which then joins its neighbours:
//
//   {"LD" -> out} {tab} {"A\n" -> out}   =>   {"LD      A\n" -> out}
//
// It is constant propagation, with the column modulo eight as the one variable.
//
//===----------------------------------------------------------------------===//

#include "Runtime/CoreOperations.h"
#include "Runtime/Output.h"
#include "Support/Utf8.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// The distance from the last tab stop, or one of these.
using Column = unsigned;
constexpr Column Unreached = Output::TabWidth, Unknown = Unreached + 1;

class TabFolder {
public:
  TabFolder(Module &M, FactTable &Table)
      : B(M), Table(Table), Entries(M.Rules.size(), Unreached), Exits(Entries) {
  }
  void run();

private:
  /// Moves \p At over a match of \p E. While Folds is set, it returns the
  /// folded expression.
  ExprRef visit(ExprRef E, Column &At);
  ExprRef visitAction(ExprRef E, Column &At);
  void lower(Column &Old, Column New);

  Builder B;
  FactTable &Table;
  /// For each rule, over all of its calls.
  std::vector<Column> Entries, Exits;
  /// For each loop, at the start of any round.
  std::unordered_map<ExprRef, Column> Rounds;
  bool HasChanged = false, Folds = false;
};
} // namespace

static Column meet(Column A, Column B) {
  return A == Unreached ? B : B == Unreached || A == B ? A : Unknown;
}

void TabFolder::lower(Column &Old, Column New) {
  HasChanged |= meet(Old, New) != Old;
  Old = meet(Old, New);
}

ExprRef TabFolder::visitAction(ExprRef E, Column &At) {
  if (At == Unreached)
    return E;
  if (E->op() == ops::tab()) {
    Column From = std::exchange(At, 0);
    return Folds && From != Unknown
               ? B.write(std::string(Output::TabWidth - From, ' '))
               : E;
  }
  if (!E->isConstantWrite()) {
    At = Unknown;
    return E;
  }
  std::string_view Text = E->sources()[0].Text;
  if (std::size_t LineEnd = Text.rfind('\n'); LineEnd != Text.npos) {
    Text.remove_prefix(LineEnd + 1);
    At = 0;
  }
  if (At != Unknown)
    At = (At + countCodePoints(Text)) % Output::TabWidth;
  return E;
}

ExprRef TabFolder::visit(ExprRef E, Column &At) {
  // Output that a lookahead writes is undone, so its tabs may be anything.
  if (!(Table[E].Does & effect::Output))
    return E;
  if (E->is(Kind::Action))
    return visitAction(E, At);
  if (E->is(Kind::Call)) {
    lower(Entries[E->Index], At);
    At = Exits[E->Index];
    return E;
  }

  Column Start = E->is(Kind::Flow) ? Unknown : At;
  if (E->is(Kind::Repeat)) {
    // What is learnt of a later round reaches its start on the next sweep.
    Column &Known = Rounds.try_emplace(E, Unreached).first->second;
    lower(Known, Start);
    ExprRef Round = visit(E->operand(), At = Known);
    const analysis::Facts &F = Table[E->operand()];
    lower(Known, F.Persists && F.Dirty ? Unknown : At);
    At = Known;
    return B.withOps(E, {Round});
  }
  Column End = Unreached;
  E = B.mapOps(E, [&](ExprRef Op) {
    if (!E->is(Kind::Sequence))
      At = Start;
    ExprRef Folded = visit(Op, At);
    End = meet(End, At);
    // The next alternative may start after what this one wrote before failing.
    if (Table[Op].Persists && Table[Op].Dirty & effect::Output)
      Start = Unknown;
    return Folded;
  });
  if (E->is(Kind::Choice))
    At = End;
  if (E->is(Kind::Flow) || std::ranges::count(E->targets(), Operand::output()))
    At = Unknown;
  return E;
}

void TabFolder::run() {
  // A long chain of rules could take a sweep for each. If the columns have not
  // settled after a few, no tab is folded.
  constexpr unsigned MaxSweeps = 16;
  Entries[B.M.Entry] = 0;
  for (unsigned Sweep = 0; Sweep <= MaxSweeps; ++Sweep) {
    HasChanged = false;
    for (RuleId Id = 0; Id < Entries.size(); ++Id) {
      Column At = Entries[Id];
      B.M.Rules[Id].Body = visit(B.M.Rules[Id].Body, At);
      lower(Exits[Id], At);
    }
    if (std::exchange(Folds, !HasChanged))
      return;
  }
}

void transforms::foldTabs(Module &M, FactTable &Table) {
  if (Table.ofRule(M.Entry).Does & effect::Tabs)
    TabFolder(M, Table).run();
}
