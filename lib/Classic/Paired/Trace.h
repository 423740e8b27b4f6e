//===- Trace.h - The paper's own translation, step by step ------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_PAIRED_TRACE_H
#define METAJIT_CLASSIC_PAIRED_TRACE_H

#include "Classic/Paired/Pair.h"
#include "Runtime/Machine.h"

namespace metajit::paired {

/// Makes the rows of the paper's table 2. Each shows all of the tokens, so the
/// reductions are stored until the last has been read.
class Trace {
public:
  Trace(Machine &M, const Pair &P)
      : M(M), P(P), Steps(M.Memory), Input(M.Memory), Output(M.Memory),
        Temporary(M.Memory) {}

  /// \p Texts are those of the symbols reduced, which start at \p Position.
  void record(RuleId Id, std::size_t Position, std::span<const Value> Texts);
  void show(Observer &Watcher);

private:
  struct Step {
    RuleId By;
    std::size_t Position;
  };
  /// A symbol of the input string, and the part of Output assigned to it.
  struct Marked {
    std::string_view Text;
    std::size_t First = 0, Count = 0;
  };

  void apply(const Step &S);
  std::string showStrings() const;

  Machine &M;
  const Pair &P;
  Buffer<Step> Steps;
  Buffer<Marked> Input;
  Buffer<std::string_view> Output, Temporary;
};

} // namespace metajit::paired

#endif
