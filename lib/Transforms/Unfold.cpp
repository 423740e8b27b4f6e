//===- Unfold.cpp - Common prefixes behind calls --------------------------===//
//
// Factor.cpp sees only what alternatives have in common as they are written.
// This pass opens up their first calls and nodes where that shows a common
// prefix, so that the prefix is parsed once:
//
//   Item = Named / Bare;  Named = Expr 'as' Name;  Bare = Expr;
//   =>  Item = Expr 'as' Name / Expr
//
// A node that is opened becomes a Wrap at the end of what it held, and the
// choice becomes the group that all such wraps start from.
//
// It does so only for a prefix that recurses. A shorter one is cheap to read
// again, and prediction mostly tells such alternatives apart.
//
//===----------------------------------------------------------------------===//

#include "IR/Graph.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class Unfolder {
public:
  Unfolder(Module &M, FactTable &Table);
  ExprRef visit(ExprRef Choice);

  Builder B;

private:
  /// The ways to write one alternative. The first is as it stands, and each
  /// further one has the call or node at its start replaced by its contents.
  using Forms = std::vector<ExprList>;
  Forms formsOf(ExprRef Alternative);
  bool recurses(ExprRef E) const;
  bool shareRecursion(const ExprList &A, const ExprList &Other) const;
  void align(ExprRef &A, ExprRef &Other);

  FactTable &Table;
  /// As they were before this pass, so that what is copied cannot pile up.
  ExprList Bodies;
  std::vector<bool> IsRecursive;
};
} // namespace

Unfolder::Unfolder(Module &M, FactTable &Table) : B(M), Table(Table) {
  for (const Rule &R : M.Rules)
    Bodies.push_back(
        R.isPlain() && R.Body->Size <= M.Sizes.MaxUnfolded ? R.Body : nullptr);
  IsRecursive = Components(callGraph(M)).IsCyclic;
  // White space is recursive too if comments nest, but is not worth opening. It
  // is known by the fact that it cannot fail.
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    IsRecursive[Id] = IsRecursive[Id] && Table.ofRule(Id).CanFail;
}

Unfolder::Forms Unfolder::formsOf(ExprRef Alternative) {
  constexpr std::size_t MaxForms = 8;
  std::span Written = elementsOf(Alternative);
  Forms All{{Written.begin(), Written.end()}};
  while (All.size() < MaxForms && !All.back().empty()) {
    ExprRef Head = All.back()[0], Inside = nullptr;
    bool IsNode = Head->is(Kind::Node) && !(Head->Index & TreeEntry::Leaf);
    if (Head->is(Kind::Call))
      Inside = Bodies[Head->Index];
    else if (IsNode || Head->is(Kind::Group))
      Inside = Head->operand();
    if (!Inside)
      break;
    ExprList Form(elementsOf(Inside).begin(), elementsOf(Inside).end());
    if (IsNode)
      Form.push_back(B.wrapLike(Head));
    Form.insert(Form.end(), All.back().begin() + 1, All.back().end());
    All.push_back(std::move(Form));
  }
  return All;
}

bool Unfolder::recurses(ExprRef E) const {
  if (E->is(Kind::Call))
    return IsRecursive[E->Index];
  // An optional prefix, such as a list of annotations, is mostly absent, and so
  // costs little to try again.
  return E->HasCalls && !Table[E].Nullable &&
         std::ranges::any_of(E->Ops,
                             [this](ExprRef Op) { return recurses(Op); });
}

bool Unfolder::shareRecursion(const ExprList &A, const ExprList &Other) const {
  auto End = std::ranges::mismatch(A, Other, areEqual).in1;
  return std::any_of(A.begin(), End, [this](ExprRef E) { return recurses(E); });
}

/// Opens the two alternatives just enough to show a common prefix that
/// recurses. They stay as they are if there is none.
void Unfolder::align(ExprRef &A, ExprRef &Other) {
  const Forms Ours = formsOf(A), Theirs = formsOf(Other);
  for (const ExprList &Our : Ours)
    for (const ExprList &Their : Theirs)
      if (shareRecursion(Our, Their)) {
        A = &Our == Ours.data() ? A : B.sequence(Our);
        Other = &Their == Theirs.data() ? Other : B.sequence(Their);
        return;
      }
}

ExprRef Unfolder::visit(ExprRef Choice) {
  // A wrap that is already there belongs to another group.
  constexpr Effects Obstacles = effect::Wraps | effect::Observable;
  if (Choice->Flags || !Choice->HasCalls || Table[Choice].Does & Obstacles)
    return Choice;
  ExprList Ops = Choice->Ops.vec();
  for (std::size_t I = 0; I < Ops.size(); ++I) {
    ByteSet First = Table[Ops[I]].first();
    std::size_t End = std::min<std::size_t>(Ops.size(), I + B.M.Sizes.MaxMove);
    for (std::size_t J = I + 1; J < End && recurses(Ops[I]); ++J)
      if ((Table[Ops[J]].first() & First).any()) {
        align(Ops[I], Ops[J]);
        break;
      }
  }
  Choice = B.withOps(Choice, Ops);
  return Table[Choice].Does & effect::Wraps ? B.group(Choice) : Choice;
}

void transforms::unfoldPrefixes(Module &M, FactTable &Table) {
  Unfolder U(M, Table);
  rewrite(U.B, [&](ExprRef E) { return E->is(Kind::Choice) ? U.visit(E) : E; });
}
