//===- Vinar.cpp - The front end for paired grammars ----------------------===//
//
// The notation is from J. Vinař, "A Syntax Directed Translation Algorithm for
// ALGOL-like Languages" (1966). Each rule of a source grammar is paired with a
// rule of a target grammar, its image. A sentence is parsed bottom up by the
// source rules, and each reduction builds the text of the image from the
// translations of its parts.
//
// The source is a context-free grammar with no order among its rules, so it
// cannot be lowered to ordered choices. Loading has these steps:
//
// 1. Parser reads the rules, and Pairing links each symbol to its image.
// 2. Correspondence numbers them, and Analysis finds FIRST and FOLLOW.
// 3. LrBuilder tries to make an LR(1) automaton.
// 4. Lowering turns that into a Flow. If there is none, the IR only splits the
//    input into tokens, for the Earley parser in Classic/Paired.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/Vinar.h"
#include "Frontend/Vinar/Analysis.h"
#include "Frontend/Vinar/Correspondence.h"
#include "Frontend/Vinar/Lint.h"
#include "Frontend/Vinar/Lowering.h"
#include "Frontend/Vinar/LrBuilder.h"
#include "Frontend/Vinar/Pairing.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::vinar;

static paired::PairRef readPair(const Request &R, ir::Module &M) {
  Syntax Grammar = parse(R);
  pairUp(Grammar);
  if (R.Asked.Reverse)
    reverse(Grammar);
  if (!R.Asked.Start.empty())
    chooseStart(Grammar, R.Asked.Start);
  auto P = std::make_shared<paired::Pair>(makeCorrespondence(Grammar));
  analyze(*P);
  for (paired::Symbol &S : P->Symbols)
    if (S.isPaired() && !S.Name.empty())
      S.Node = M.nodeName(S.Name);
  return P;
}

static void describeTerminals(const paired::Pair &P, Extras &Extra) {
  for (paired::SymbolId Id = paired::EndToken + 1; Id < P.NumTerminals; ++Id) {
    const paired::Symbol &S = P.Symbols[Id];
    Extras::Terminal &Described = Extra.Terminals[P.describe(Id)];
    if (S.Kind == paired::Symbol::Literal)
      Described.IgnoreCase |= S.IgnoreCase;
    else if (S.Name == "ID")
      Described.First = byteRange('A', 'Z') | byteRange('a', 'z');
    else if (S.Name == "NUMBER")
      Described.First = byteRange('0', '9');
  }
}

void frontend::loadVinar(const Request &R, ir::Module &M) {
  paired::PairRef P = readPair(R, M);
  R.Extra.Table = [P] { return printCorrespondence(*P); };
  R.Extra.Lint = [P] { return lint(*P); };
  describeTerminals(*P, R.Extra);
  M.IsGenerated = true;

  // Only later tokens can tell which prefix is the longest sentence, and an
  // automaton cannot go back. So a prefix needs the general method.
  paired::Automaton States;
  if (!R.Asked.Prefix)
    States = buildAutomaton(*P).States;
  ir::Builder B(M);
  ir::ExprRef Body = States.empty() ? lowerGeneralMethod(B, P)
                                    : lowerAutomaton(B, P, std::move(States));
  // Both methods look for the end of the input, and word their own errors.
  B.setEntry(P->Symbols[P->start()].Name, B.quiet(Body), /*Prefix=*/true);
}
