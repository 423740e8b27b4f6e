//===- Predict.cpp - Choosing by the next two tokens ----------------------===//
//
// Puts a peek at the word in front of each alternative, and each round of a
// loop, that would otherwise be entered only to fail:
//
//   Call / Index / Name   =>     &word([a-z], then [(]) Call
//                              / &word([a-z], then [[]) Index
//                              / Name
//
// The word is looked up once for all of them. Analysis/Prediction.h says how
// the tests are found. The guards that Dispatch.cpp adds come first and are
// cheaper, so a peek is added only where it knows more than the first byte.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Prediction.h"
#include "Transforms/Passes.h"

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
class PeekInserter {
public:
  PeekInserter(Module &M, FactTable &Table)
      : B(M), Words(*M.Words), Table(Table), Oracle(M, Table) {}
  ExprRef visit(ExprRef E);

  Builder B;

private:
  ExprRef withPeek(ExprRef Attempt);

  const Lexicon &Words;
  FactTable &Table;
  analysis::Predictor Oracle;
};
} // namespace

/// Whether \p E is more than tests of bytes, as the inside of a token is.
static bool isPhrase(ExprRef E) {
  return E->HasCalls || E->is(Kind::Word) ||
         std::ranges::any_of(E->Ops, isPhrase);
}

ExprRef PeekInserter::withPeek(ExprRef Attempt) {
  const analysis::Facts &F = Table[Attempt];
  if (!F.CanFail || (F.first() & Words.Initials).none() || !isPhrase(Attempt))
    return Attempt;
  WordTest Test = Oracle.necessaryFor(Attempt);
  // What starts with a keyword has mostly been told apart by that.
  if ((Lexicon::plainBytes(Test.Symbols) & Words.Initials).none())
    Test.Next.set();

  ExprList Elements(elementsOf(Attempt).begin(), elementsOf(Attempt).end());
  if (ExprRef Head = Elements[0]; Head->is(Kind::Word)) {
    Test.Symbols &= B.M.testOf(Head).Symbols;
    Test.Next &= B.M.testOf(Head).Next;
    Elements[0] = B.word(Test, Head->Flags);
    return B.sequence(Elements);
  }
  if (Test.Next.all() && Test.Symbols == Words.startingWith(F.first()))
    return Attempt;
  return B.sequence({B.word(Test, Peeks), Attempt});
}

ExprRef PeekInserter::visit(ExprRef E) {
  if (E->is(Kind::Repeat))
    return B.withOps(E, {withPeek(E->operand())});
  if (!E->is(Kind::Choice))
    return E;
  ExprList Ops = E->Ops.vec();
  ByteSet Later;
  for (std::size_t I = Ops.size(); I--;) {
    ByteSet First = Table[Ops[I]].first();
    // Where nothing else could be tried, it may as well fail by itself.
    if ((First & Later & Words.Initials).any())
      Ops[I] = withPeek(Ops[I]);
    Later |= First;
  }
  return B.withOps(E, Ops);
}

void transforms::predict(Module &M, FactTable &Table) {
  if (!M.Words)
    return;
  PeekInserter Inserter(M, Table);
  rewrite(Inserter.B, [&](ExprRef E) { return Inserter.visit(E); });
}
