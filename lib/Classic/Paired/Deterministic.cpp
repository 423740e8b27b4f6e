//===- Deterministic.cpp - The operations of an LR automaton --------------===//
//
// The automaton itself is IR (Frontend/Vinar/Lowering.cpp). These operations
// pass its reductions to the Translator, and word its syntax errors.
//
// An error must list the same tokens as the general method would. The state in
// which the automaton stops does not tell those, since merged states and
// default reductions let it reduce on a token that is wrong. So we remember the
// reductions made since the last shift, take them back, and then simulate the
// automaton on each terminal to see whether it would be shifted.
//
//===----------------------------------------------------------------------===//

#include "Classic/Paired/Translator.h"

using namespace metajit;
using namespace metajit::paired;
using Operands = std::span<Value>;

namespace {
struct Analysis final : Extension {
  Analysis(Machine &M, const Pair &P) : Out(M, P), Recent(M.Memory) {}

  /// The reductions that were made while looking at the token \p Next.
  Buffer<RuleId> &reductionsBefore(Value Next) {
    if (std::exchange(LookingAt, Next.view().data()) != Next.view().data())
      Recent.Size = 0;
    return Recent;
  }

  Translator Out;

private:
  Buffer<RuleId> Recent;
  const char *LookingAt = nullptr;
};
} // namespace

OperationRef paired::copyToken(PairRef P, SymbolId Token) {
  return makeOperation("copy" + P->Symbols[Token].Name, analysisTraits(),
                       [P, Token](Machine &M, const char *Pos, Operands) {
                         M.extension<Analysis>(*P).Out.copyToken(Token);
                         return Pos;
                       });
}

OperationRef paired::reduce(PairRef P, RuleId By, std::size_t NumStates) {
  return makeOperation("reduce" + std::to_string(By), analysisTraits(),
                       [P = std::move(P), By,
                        NumStates](Machine &M, const char *Pos, Operands Args) {
                         Analysis &Run = M.extension<Analysis>(*P);
                         Run.reductionsBefore(Args[0]).push(By);
                         Run.Out.reduce(By, Args[0].view().data());
                         Buffer<Value> &States = M.Data.Stacks[StateStack];
                         States.Size -= NumStates;
                         Args[0] = States.back();
                         return Pos;
                       });
}

OperationRef paired::accept(PairRef P) {
  return makeOperation(
      "accept", analysisTraits(),
      [P = std::move(P)](Machine &M, const char *Pos, Operands) {
        M.extension<Analysis>(*P).Out.finish();
        return Pos;
      });
}

/// Whether the automaton would take \p Token. It leaves its stack as it is.
static bool fits(Machine &M, const char *Pos, const Pair &P, const Automaton &A,
                 SymbolId Token) {
  std::span<const Value> Below = M.Data.Stacks[StateStack].from(0);
  Buffer<StateId> Above(M.Memory);
  auto Top = [&]() -> const LrState & {
    return A[Above.Size ? Above.back() : Below.back().Bits];
  };
  M.Limits.noteProgress();
  while (std::optional<RuleId> By = Top().reduction(Token)) {
    if (*By == RootRule)
      return true;
    const Rule &R = P.Rules[*By];
    R.Source.empty() ? M.Limits.countEmptyRound(Pos) : M.tick(Pos);
    std::size_t FromAbove = std::min(R.Source.size(), Above.Size);
    Above.Size -= FromAbove;
    Below = Below.first(Below.size() - (R.Source.size() - FromAbove));
    Above.push(Top().move(R.Left));
  }
  return Top().move(Token);
}

/// Puts \p States back as it was before the reductions \p Made. The states that
/// each had popped are found again by moving over its right part.
static void undoReductions(const Pair &P, const Automaton &A,
                           const Buffer<RuleId> &Made, Buffer<Value> &States) {
  for (std::size_t I = Made.Size; I--;) {
    --States.Size;
    for (SymbolId Over : P.Rules[Made[I]].Source)
      States.push(Value::number(A[States.back().Bits].move(Over)));
  }
}

OperationRef paired::reject(PairRef P,
                            std::shared_ptr<const Automaton> States) {
  Traits Is = analysisTraits();
  Is.CanSucceed = false;
  return makeOperation(
      "reject", Is,
      [P = std::move(P), A = std::move(States)](Machine &M, const char *,
                                                Operands Args) -> const char * {
        std::string_view Next = Args[0].view();
        undoReductions(*P, *A,
                       M.extension<Analysis>(*P).reductionsBefore(Args[0]),
                       M.Data.Stacks[StateStack]);
        TerminalSet Fitting(P->NumTerminals);
        for (SymbolId T = EndToken; T < P->NumTerminals; ++T)
          if (fits(M, Next.data(), *P, *A, T))
            Fitting.add(T);
        M.mismatch(Next,
                   P->describeMismatch(Fitting, Next, M.rest(Next.data())),
                   P->itemsOf(Fitting));
      });
}
