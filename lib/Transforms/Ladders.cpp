//===- Ladders.cpp - Levels of operators ----------------------------------===//
//
// A grammar has a rule for each level of precedence, and each starts by calling
// the next. So every operand costs a call for each level, though most have no
// operator after them. This pass reads the operand first:
//
//   Sum     = Product ('+' Product)*        Sum     = Atom Sum.rest?
//   Product = Power ('*' Power)*       =>   Product = Atom Product.rest?
//   Power   = Atom ('^' Power)?             Power   = Atom Power.tail?
//
//   Sum.tail = ('+' Product)+
//   Sum.rest = Product.rest Sum.tail? / Sum.tail
//
// The tails are tried in the same order and at the same places as before. But a
// rest must match something, so one test of the next token rules out all of its
// levels at once.
//
// A node that collapses is not made where its tail is empty. So it can become a
// Wrap at the end of the tail, and the operand is again all that a level costs.
//
//===----------------------------------------------------------------------===//

#include "Analysis/NodeCounts.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// A rule that is a call, and then a tail that may match nothing.
struct Level {
  ExprRef Next = nullptr;
  /// The tail where it does match; null if the rule is just the call.
  ExprRef Tail = nullptr;
};

/// A rule as `Base Rest?`.
struct Ladder {
  ExprRef Base = nullptr, Rest = nullptr;
  unsigned Height = 0;
};

class LadderMaker {
public:
  LadderMaker(Module &M, FactTable &Table)
      : M(M), B(M), Table(Table), Nodes(M, Table), Levels(M.Rules.size()),
        Ladders(M.Rules.size()) {}
  void run();

private:
  ExprRef nonEmpty(ExprRef Tail);
  Level asLevel(ExprRef Body);
  ExprRef addRule(RuleId Model, const char *Suffix, ExprRef Body);
  void climb(RuleId Id);

  Module &M;
  Builder B;
  FactTable &Table;
  analysis::NodeCounter Nodes;
  std::vector<Level> Levels;
  std::vector<Ladder> Ladders;
};
} // namespace

/// `x+` for `x*`, `x` for `x?`, and otherwise null.
ExprRef LadderMaker::nonEmpty(ExprRef Tail) {
  if (Tail->Flags)
    return nullptr;
  if (Tail->is(Kind::Repeat) && !Tail->Min)
    return B.repeat(Tail->operand(), 1, Tail->Max);
  if (Tail->is(Kind::Choice) && Tail->Ops.size() > 1 &&
      Tail->Ops.back()->isEmpty())
    return B.choice({Tail->Ops.begin(), Tail->Ops.end() - 1});
  return nullptr;
}

Level LadderMaker::asLevel(ExprRef Body) {
  B.at(Body->Range);
  if (Body->is(Kind::Call))
    return {Body};
  ExprRef Node = Body->is(Kind::Node) && Body->has(Collapses) ? Body : nullptr;
  if (Node || Body->is(Kind::Group))
    Body = Body->operand();
  if (!Body->is(Kind::Sequence) || Body->Ops.size() != 2)
    return {};
  ExprRef Next = Body->Ops[0], Tail = nonEmpty(Body->Ops[1]);
  if (!Tail)
    return {};
  if (Node) {
    if (Next->is(Kind::Node) && Next->isField()) {
      Tail = B.sequence({B.wrapLike(Next), Tail});
      Next = Next->operand();
    }
    Tail = B.sequence({Tail, B.wrapLike(Node)});
  }
  if (!Next->is(Kind::Call) || (Node && !Nodes.givesOne(Next)))
    return {};
  return {Next, Tail};
}

ExprRef LadderMaker::addRule(RuleId Model, const char *Suffix, ExprRef Body) {
  const Rule &R = M.Rules[Model];
  return B.call(M.addRule(
      {.Name = std::string(R.Name) + Suffix, .Body = Body, .Range = R.Range}));
}

/// Works out the ladder of \p Id from that of the next level.
void LadderMaker::climb(RuleId Id) {
  auto [Next, Tail] = Levels[Id];
  Ladder &Made = Ladders[Id];
  Made = Ladders[Next->Index].Base ? Ladders[Next->Index] : Ladder{Next};
  if (!Tail)
    return;
  B.at(Tail->Range);
  Tail = addRule(Id, ".tail", Tail);
  Made.Rest = !Made.Rest
                  ? Tail
                  : addRule(Id, ".rest",
                            B.choice({B.sequence({Made.Rest, B.optional(Tail)}),
                                      Tail}));
  ++Made.Height;
}

void LadderMaker::run() {
  const RuleId Count = M.Rules.size();
  for (RuleId Id = 0; Id < Count; ++Id)
    if (M.Rules[Id].isPlain() && !(Table.ofRule(Id).Does & effect::Wraps))
      Levels[Id] = asLevel(M.Rules[Id].Body);

  // No rule here is left recursive, so each chain of levels ends.
  for (RuleId Top = 0; Top < Count; ++Top) {
    std::vector<RuleId> Chain;
    unsigned Height = 0;
    RuleId Id = Top;
    for (; Levels[Id].Next && !Ladders[Id].Base; Id = Levels[Id].Next->Index) {
      Chain.push_back(Id);
      Height += Levels[Id].Tail != nullptr;
    }
    if (Height + Ladders[Id].Height >= std::max(M.Sizes.MinLadder, 1U))
      std::for_each(Chain.rbegin(), Chain.rend(),
                    [&](RuleId Each) { climb(Each); });
  }

  for (RuleId Id = 0; Id < Count; ++Id) {
    if (!Ladders[Id].Base || !Levels[Id].Tail)
      continue;
    B.at(M.Rules[Id].Body->Range);
    ExprRef Body = B.sequence({Ladders[Id].Base, B.optional(Ladders[Id].Rest)});
    M.Rules[Id].Body =
        Table.ofRule(Id).Does & effect::Nodes ? B.group(Body) : Body;
  }
}

void transforms::flattenLadders(Module &M, FactTable &Table) {
  LadderMaker(M, Table).run();
}
