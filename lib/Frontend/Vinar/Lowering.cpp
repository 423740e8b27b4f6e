//===- Lowering.cpp - The two methods of analysis, in the IR --------------===//
//
// An LR automaton becomes a Flow, so the engines run it as code and not from a
// table. There are three main kinds of block:
//
// - Enter a state: shift the token that led here, if any, push the number of
//   the state, and branch on the next token.
// - Reduce by a rule: translate it, pop its states, and go on to the GoTo of
//   its left part.
// - GoTo for a nonterminal: branch on the state that the reduction uncovered.
//
// The stack of states is data, so a list that recurses on the right takes no
// calls. For the general method, the Flow is only a loop that hands each token
// to the chart.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Vinar/Lowering.h"
#include "Frontend/Vinar/LargeFlow.h"
#include "Frontend/Vinar/Tokenizer.h"

#include <map>

using namespace metajit;
using namespace metajit::frontend::vinar;
using namespace metajit::paired;
using ir::ExprRef;
using ir::FlowEdges;
using ir::Operand;

namespace {
class AutomatonLowering {
public:
  AutomatonLowering(ir::Builder &B, const PairRef &P, Automaton Built)
      : B(B), P(P), States(std::make_shared<Automaton>(std::move(Built))),
        Tokens(*P, B), Uncovered(Operand::slot(B.M.addSlot())) {}
  ExprRef run();

private:
  using Block = std::uint32_t;
  /// What a block does, and the state, rule or nonterminal that it does it for.
  enum Job { Enter, Reduce, GoTo, Reject };
  using Purpose = std::pair<Job, std::uint32_t>;

  Block blockFor(Job Kind, std::uint32_t Of = 0);
  void define(ExprRef Body, std::vector<Block> Next);
  ExprRef arrive(SymbolId Over);
  void lowerState(StateId Id);
  void lowerReduction(ExprRef Before, RuleId By, std::size_t NumStates);
  void lowerGoTo(SymbolId Left);

  ir::Builder &B;
  const PairRef &P;
  std::shared_ptr<const Automaton> States;
  Tokenizer Tokens;
  Operand Uncovered;
  ExprRef Shift = nullptr;
  /// The symbol that leads to each state, and the moves over each symbol.
  std::vector<SymbolId> Arrivals;
  std::vector<std::vector<std::pair<StateId, StateId>>> MovesOver;

  std::map<Purpose, Block> Blocks;
  std::vector<Purpose> Purposes;
  ir::ExprList Bodies;
  std::vector<FlowEdges> Edges;
};
} // namespace

AutomatonLowering::Block AutomatonLowering::blockFor(Job Kind,
                                                     std::uint32_t Of) {
  auto [At, IsNew] = Blocks.try_emplace({Kind, Of}, Purposes.size());
  if (IsNew)
    Purposes.push_back(At->first);
  return At->second;
}

/// Blocks are defined in the order in which they were asked for.
void AutomatonLowering::define(ExprRef Body, std::vector<Block> Next) {
  Bodies.push_back(Body);
  Edges.push_back({std::move(Next)});
}

ExprRef AutomatonLowering::arrive(SymbolId Over) {
  if (Over == NoSymbol)
    return Tokens.Read;
  if (!P->isTerminal(Over))
    return B.empty();
  if (!P->Symbols[Over].isPaired())
    return Shift;
  return B.sequence({Shift, B.action(copyToken(P, Over))});
}

void AutomatonLowering::lowerState(StateId Id) {
  const LrState &S = (*States)[Id];
  ExprRef Arrival = arrive(Arrivals[Id]);
  // This is the usual default reduction. On a wrong token we may reduce by any
  // rule but the root, since the token is never shifted and so is rejected in a
  // later state. A state that can only reduce by one rule need not even be
  // pushed.
  auto Default = std::ranges::find_if(
      S.Reductions, [](const auto &R) { return R.By != RootRule; });
  bool Reduces = Default != S.Reductions.end();
  if (Reduces && S.Reductions.size() == 1 && S.Moves.empty())
    return lowerReduction(Arrival, Default->By,
                          P->Rules[Default->By].Source.size() - 1);

  std::vector<Block> Next(P->NumTerminals, Reduces
                                               ? blockFor(Reduce, Default->By)
                                               : blockFor(Reject));
  for (SymbolId T = EndToken; T < P->NumTerminals; ++T)
    if (StateId To = S.move(T))
      Next[T] = blockFor(Enter, To);
    else if (std::optional<RuleId> By = S.reduction(T))
      Next[T] = blockFor(Reduce, *By);
  define(B.sequence({Arrival,
                     B.move(Operand::constant(std::to_string(Id)),
                            Operand::stack(StateStack)),
                     B.move(Tokens.Terminal, Operand::selector())}),
         std::move(Next));
}

void AutomatonLowering::lowerReduction(ExprRef Before, RuleId By,
                                       std::size_t NumStates) {
  if (By == RootRule)
    return define(B.action(accept(P)), {FlowEdges::Accept});
  B.at(P->Rules[By].Range);
  define(B.sequence({Before, B.action(reduce(P, By, NumStates), {Tokens.Text},
                                      {Uncovered})}),
         {blockFor(GoTo, P->Rules[By].Left)});
}

void AutomatonLowering::lowerGoTo(SymbolId Left) {
  const auto &Moves = MovesOver[Left];
  std::map<StateId, std::size_t> Counts;
  for (auto [From, To] : Moves)
    ++Counts[To];
  auto Default = std::ranges::max_element(
      Counts, {}, [](const auto &Entry) { return Entry.second; });
  if (Counts.size() == 1)
    return define(B.empty(), {blockFor(Enter, Default->first)});
  std::vector<Block> Next(Moves.back().first + 1,
                          blockFor(Enter, Default->first));
  for (auto [From, To] : Moves)
    Next[From] = blockFor(Enter, To);
  define(B.move(Uncovered, Operand::selector()), std::move(Next));
}

ExprRef AutomatonLowering::run() {
  Arrivals.assign(States->size(), NoSymbol);
  MovesOver.resize(P->Symbols.size());
  for (StateId From = InitialState; From < States->size(); ++From)
    for (auto [Over, To] : (*States)[From].Moves) {
      Arrivals[To] = Over;
      MovesOver[Over].emplace_back(From, To);
    }
  Shift = B.call(B.M.addRule(
      {.Name = "shift",
       .Body = B.sequence(
           {B.move(Tokens.Text, Operand::stack(SymbolStack)), Tokens.Read})}));

  blockFor(Enter, InitialState);
  while (Bodies.size() < Purposes.size()) {
    auto [Kind, Of] = Purposes[Bodies.size()];
    if (Kind == Enter)
      lowerState(Of);
    else if (Kind == Reduce)
      lowerReduction(B.empty(), Of, P->Rules[Of].Source.size());
    else if (Kind == GoTo)
      lowerGoTo(Of);
    else
      define(B.action(reject(P, States), {Tokens.Text}), {FlowEdges::Reject});
  }
  return makeLargeFlow(B, Bodies, Edges);
}

ExprRef frontend::vinar::lowerAutomaton(ir::Builder &B, const PairRef &P,
                                        Automaton States) {
  return AutomatonLowering(B, P, std::move(States)).run();
}

ExprRef frontend::vinar::lowerGeneralMethod(ir::Builder &B, const PairRef &P) {
  Tokenizer Tokens(*P, B);
  ExprRef Scan =
      B.action(scan(P), {Tokens.Terminal, Tokens.Text}, {Operand::selector()});
  return B.flow({B.sequence({Tokens.Read, Scan}), B.action(derive(P))},
                {{{1, 0}}, {{FlowEdges::Accept}}}, ir::Finite);
}
