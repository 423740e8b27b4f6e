//===- Trace.cpp - The paper's own translation, step by step --------------===//

#include "Classic/Paired/Trace.h"

using namespace metajit;
using namespace metajit::paired;

void Trace::record(RuleId Id, std::size_t Position,
                   std::span<const Value> Texts) {
  Steps.push({Id, Position});
  for (std::size_t I = 0; I < Texts.size(); ++I)
    if (P.isTerminal(P.Rules[Id].Source[I]))
      Input.push({Texts[I].view()});
}

/// The paper's procedure for group III, of which the other two are special
/// cases. Reductions come from left to right, so the parts to be rearranged are
/// always at the end of the output.
void Trace::apply(const Step &S) {
  const Rule &R = P.Rules[S.By];
  Temporary.Size = 0;
  std::size_t First = Output.Size;
  for (const Part &Next : R.Target) {
    if (!Next.isBracket()) {
      Temporary.push(Next.Text);
      continue;
    }
    const Marked &From = Input[S.Position + Next.Position];
    if (P.isTerminal(R.Source[Next.Position]))
      Temporary.push(From.Text);
    Temporary.append(Output.from(From.First).first(From.Count));
    First -= From.Count;
  }
  Output.Size = First;
  Output.append(Temporary.from(0));

  std::size_t Rest = Input.Size - S.Position - R.Source.size();
  Input.reserveMore(1);
  Marked *At = Input.begin() + S.Position;
  std::memmove(At + 1, At + R.Source.size(), Rest * sizeof(Marked));
  *At = {P.Symbols[R.Left].Name, First, Temporary.Size};
  Input.Size = S.Position + 1 + Rest;
}

std::string Trace::showStrings() const {
  std::string Row = " |";
  for (const Marked &Next : Input) {
    (Row += ' ') += Next.Text;
    Row += Next.Count ? '(' + std::to_string(Next.First + 1) + ',' +
                            std::to_string(Next.First + Next.Count) + ')'
                      : "(0,0)";
  }
  Row += Output.Size ? " | " : " |";
  for (std::string_view Text : Output)
    Row += Text;
  return Row;
}

void Trace::show(Observer &Watcher) {
  std::ranges::sort(Input, {}, [](const Marked &T) { return T.Text.data(); });
  auto Tell = [&](const std::string &Line) {
    callHost([&] { Watcher.step(Line); });
  };
  Tell("0:" + showStrings());
  std::size_t Number = 0;
  for (const Step &S : Steps) {
    M.Limits.poll(M.End);
    apply(S);
    Tell(std::to_string(++Number) + ": " + std::to_string(S.By) + ' ' +
         std::to_string(S.Position + 1) + ' ' +
         std::string(P.Rules[S.By].Group) + showStrings());
  }
}
