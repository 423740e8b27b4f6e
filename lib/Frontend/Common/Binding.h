//===- Binding.h - Arguments that are bound at run time ---------*- C++ -*-===//
//
// In `M<x> = x M<x x> / x` the argument grows without end, yet the grammar has
// only two arguments written for x. So a call pushes a frame that says which
// was given, and whose frame it must be run in. Frames lie on BindingStack, and
// backing up undoes them as it does any push.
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

  /// \p Call, where parameter n stands for its argument number Picks[n].
  /// Unless an argument \p NeedsCaller's frame, the whole reads no state.
  ir::ExprRef bind(ir::ExprRef Call, const std::vector<std::uint32_t> &Picks,
                   bool NeedsCaller);
  /// The one of \p Arguments that \p Parameter stands for.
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
