//===- Interpreter.h - The reference engine ---------------------*- C++ -*-===//

#ifndef METAJIT_INTERP_INTERPRETER_H
#define METAJIT_INTERP_INTERPRETER_H

#include "Analysis/Program.h"
#include "Interp/Tiers.h"

namespace metajit::interp {

/// A program as a tree of small steps, each of which knows its own function.
/// It is ready at once, which also makes it the first tier.
class Code {
public:
  /// \p P must outlive it, and so must \p Above, if it is to change tiers.
  explicit Code(const analysis::Program &P, Tiers *Above = nullptr);
  /// For a program that gains its rules as it runs. \p Define is called as each
  /// is first needed. If it fails, the run ends as at the limit on depth. No
  /// chain of calls at one position is longer than \p MaxChain.
  Code(const analysis::Program &P, std::function<bool(ir::RuleId)> Define,
       std::size_t MaxChain);
  ~Code();

  /// A RuleBody, for a Machine whose Job::Engine points to a Code.
  static const char *runRule(State *S, const char *Pos, std::uint64_t Depth,
                             std::uint32_t Rule);
  /// A PartBody, for the same.
  static Reached runPart(State *S, const char *Pos, std::uint64_t Depth,
                         std::uint64_t Byte, const void *Link);

private:
  class Maker;
  struct Storage;
  std::unique_ptr<Storage> Held;
};

} // namespace metajit::interp

#endif
