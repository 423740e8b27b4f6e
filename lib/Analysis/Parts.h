//===- Parts.h - Where the engines can take turns ---------------*- C++ -*-===//
//
// Both engines work on the same State, so either can run any expression for the
// other. A *part* is a place where they may: a rule; an alternative or a
// round, unless it is tiny, so that one that never runs need not be compiled;
// and the rest of a loop, so that a run need not stay on the interpreter for as
// long as its top loop lasts.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_PARTS_H
#define METAJIT_ANALYSIS_PARTS_H

#include "IR/Module.h"

namespace metajit::analysis {

using PartId = std::uint32_t;
constexpr PartId NoPart = UINT32_MAX;

struct Part {
  enum KindType : std::uint8_t {
    /// E is its body. Its PartId is its RuleId.
    Rule,
    /// The operand Index of E, with the saving and undoing of its Attempt, but
    /// without the peek.
    Attempt,
    /// The Repeat E, once it has its least number of rounds; or the Flow E,
    /// from the state in State::Selector.
    Loop
  } Kind;
  ir::ExprRef E;
  std::uint32_t Index;
  /// The rule that holds it, and the innermost rule or attempt.
  ir::RuleId Owner;
  PartId Parent;

  ir::ExprRef body() const { return Kind == Attempt ? E->Ops[Index] : E; }
};

/// Numbers the parts of a module that is ready to run, the rules first.
class PartList {
public:
  explicit PartList(const ir::Module &M);

  std::size_t size() const { return All.size(); }
  const Part &operator[](PartId Id) const { return All[Id]; }
  /// These give NoPart for what is none.
  PartId ofAttempt(ir::ExprRef E, std::uint32_t Index) const {
    return Places[E->Id] ? Ids[Places[E->Id] + Index] : NoPart;
  }
  PartId ofLoop(ir::ExprRef E) const { return ofAttempt(E, E->Ops.size()); }

private:
  void find(ir::ExprRef E, ir::RuleId Owner, PartId Parent);

  const std::uint32_t MinSize;
  std::vector<Part> All;
  /// By Expr::Id, the place in Ids of a list that has the part of each operand
  /// and then that of the loop; or 0.
  std::vector<std::uint32_t> Places;
  std::vector<PartId> Ids{NoPart};
};

/// Parts that are compiled together.
struct Unit {
  std::vector<PartId> Roots;
  /// For each part, whether it is an attempt that is called and not compiled.
  /// So is each rule that is not among the roots.
  std::vector<bool> IsLeftOut;
  /// In expressions, without what is left out.
  std::size_t Size = 0;
  /// It is to be compiled in less time, to code that is a little slower.
  bool IsQuick = false;
};

} // namespace metajit::analysis

#endif
