//===- Passes.h - The IR to IR passes ---------------------------*- C++ -*-===//
//
// Each has a file of its own, which says what it does and why that is valid.
// They are listed in the order in which Pipeline.cpp runs them.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TRANSFORMS_PASSES_H
#define METAJIT_TRANSFORMS_PASSES_H

#include "IR/Builder.h"
#include "Transforms/Pipeline.h"

namespace metajit::transforms {

using analysis::FactTable;

void resolveLeftRecursion(ir::Module &M, FactTable &Table);
ir::Module specialize(const ir::Module &Loaded, const FactTable &Table,
                      Purpose For);
void dropUnobserved(ir::Module &M);
void inlineRules(ir::Module &M);
void simplify(ir::Module &M, FactTable &Table);
void reshapeLoops(ir::Module &M, FactTable &Table);
void factor(ir::Module &M, FactTable &Table);
void forwardValues(ir::Module &M, FactTable &Table);
void lowerChars(ir::Module &M);
void outline(ir::Module &M);
void dispatch(ir::Module &M, FactTable &Table);

/// Rebuilds every rule from its leaves up. \p Rewrite gets each expression with
/// its operands already rewritten, and \p B is at that expression's place.
template <typename Function> void rewrite(ir::Builder &B, Function &&Rewrite) {
  auto Visit = [&](auto &Self, ir::ExprRef E) -> ir::ExprRef {
    E = B.mapOps(E, [&](ir::ExprRef Op) { return Self(Self, Op); });
    B.at(E->Range);
    return Rewrite(E);
  };
  for (std::size_t Id = 0, Count = B.M.Rules.size(); Id < Count; ++Id) {
    ir::ExprRef Body = Visit(Visit, B.M.Rules[Id].Body);
    B.M.Rules[Id].Body = Body;
  }
}

/// The characters of \p E, if it matches exactly one and does nothing else.
std::optional<CharSet> asCharacter(ir::ExprRef E, bool Bytes);

/// Whether the alternatives or rounds of \p E may be regrouped. In one pass it
/// shows which construct undoes an action, so those with actions may not.
inline bool mayRegroup(const ir::Module &M, ir::ExprRef E, FactTable &Table) {
  return !M.IsOnePass || !(Table[E].Does & (effect::Output | effect::Store));
}

} // namespace metajit::transforms

#endif
