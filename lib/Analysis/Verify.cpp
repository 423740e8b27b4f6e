//===- Verify.cpp - Checks that hold between passes -----------------------===//

#include "Analysis/Verify.h"

#include <stdexcept>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

static void check(bool Holds, const Rule &R, const char *Otherwise) {
  if (!Holds)
    throw std::logic_error("the IR rule " + std::string(R.Name) + ' ' +
                           Otherwise);
}

/// Checks the rule that stands at Expr::setsLocal(). \p IsSet has the locals
/// that \p E may read from outside.
static void verifyLocals(const Rule &R, const ExprRef &E, FactTable &Table,
                         std::bitset<Operand::NumLocals> IsSet = {}) {
  for (ExprRef Element : elementsOf(E)) {
    for (const Operand &O : Element->sources())
      check(O.Kind != Operand::Local || IsSet[O.Index], R,
            "reads a local that may not hold its text");
    if (Element->is(Kind::Call) && Table[Element].Does & effect::Locals)
      IsSet.reset();
    for (const ExprRef &Op : Element->Ops) {
      bool Inherits = Element->mayReadOuterLocals() &&
                      !(Table[Element].Does & effect::Locals);
      verifyLocals(R, Op, Table, Inherits ? IsSet : 0);
      if (Table[Op].Does & effect::Locals)
        IsSet.reset();
    }
    for (const Operand &O : Element->targets())
      if (O.Kind == Operand::Local)
        IsSet.set(O.Index);
  }
}

void analysis::verifyScopes(const Module &M) {
  FactTable Table(M);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    const Rule &R = M.Rules[Id];
    check(!(Table.ofRule(Id).Does & effect::Wraps) ||
              (Id != M.Entry && R.isPlain()),
          R, "has a wrap that is cut off from its group");
    forEach(R.Body, [&](ExprRef E) {
      bool Encloses = E->is(Kind::Node) || E->isLookahead();
      check(!Encloses || !(Table[E->operand()].Does & effect::Wraps), R,
            "has a wrap that reaches out of a node or a lookahead");
    });
    verifyLocals(R, R.Body, Table);
  }
}

void analysis::verifyFacts(const Module &M, const FactTable &Table) {
  check(Table.numRules() == M.Rules.size(), M.Rules[M.Entry],
        "has facts that were worked out for other rules");
  // FIRST sets are not compared, as a rewrite may make them look larger.
  FactTable Fresh(M);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    const Facts &Old = Table.ofRule(Id), &New = Fresh.ofRule(Id);
    check(!(New.Does & ~Old.Does) && New.Nullable <= Old.Nullable, M.Rules[Id],
          "has stale facts");
  }
}
