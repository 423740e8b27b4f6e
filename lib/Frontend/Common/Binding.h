//===- Binding.h - Arguments that are bound at run time ---------*- C++ -*-===//
//
// In `M<x> = x M<x x> / x` the argument doubles at each level, so there cannot
// be an instance of M for each. Yet the grammar holds only a few arguments that
// are written for x: `x x`, and whatever M is first called with. We number
// those, and pass the number at run time, as a compiler passes a closure.
//
// A call of M pushes a frame, which holds the caller's frame and the number of
// each argument (its pick). A use of x branches on its pick, and runs that
// argument in the caller's frame, where the x in `x x` has the caller's
// meaning. Frames lie on BindingStack, so backing up undoes them as it does any
// push.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_COMMON_BINDING_H
#define METAJIT_FRONTEND_COMMON_BINDING_H

#include "Frontend/Common/Term.h"
#include "IR/Builder.h"

#include <set>

namespace metajit::frontend {

/// The rules that are given ever larger arguments through recursion.
std::set<const Definition *> findGrowingRules(const Definitions &Rules);

class Binder {
public:
  explicit Binder(ir::Builder &B) : B(B) {}

  /// Wraps \p Call in a frame in which parameter n stands for the argument with
  /// the number Picks[n]. \p NeedsCaller says that some argument uses a
  /// parameter of the caller. If none does, the result reads no state, and so
  /// can be memoized.
  ir::ExprRef bind(ir::ExprRef Call, const std::vector<std::uint32_t> &Picks,
                   bool NeedsCaller);
  /// Runs the one of \p Arguments that \p Parameter stands for in the current
  /// frame.
  ir::ExprRef pick(std::uint32_t Parameter, const ir::ExprList &Arguments);

  /// The operations on frames.
  static OperationRef pushOperation();
  static OperationRef popOperation(std::size_t NumPicks);
  static OperationRef pickOperation(std::uint32_t Parameter);

private:
  /// The slot that holds where the current frame starts.
  ir::Operand frame();
  ir::ExprRef popFrame(std::size_t NumPicks);

  ir::Builder &B;
  std::optional<std::uint32_t> Frame;
};

} // namespace metajit::frontend

#endif
