//===- Parts.h - Where the engines can take turns ---------------*- C++ -*-===//
//
// Both engines work on the same State, so either can run any expression for the
// other. A *part* is a place where they may: a rule; a large alternative or
// round, so that one that never runs need not be compiled; and the rest of a
// loop, so that a run need not stay on the interpreter for as long as its top
// loop lasts.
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
    /// The operand Index of E, with the saving and undoing of its Attempt.
    Attempt,
    /// The Repeat E, once it has its least number of rounds; or the Flow E,
    /// from
    /// the state in State::Selector.
    Loop
  } Kind;
  ir::ExprRef E;
  std::uint32_t Index;
  /// The rule that holds it, and the innermost rule or attempt.
  ir::RuleId Owner;
  PartId Parent;

  ir::ExprRef body() const { return Kind == Attempt ? E->Ops[Index] : E; }
};

class PartList {
public:
  explicit PartList(const ir::Module &M);

  std::size_t size() const { return All.size(); }
  const Part &operator[](PartId Id) const { return All[Id]; }
  /// These give NoPart for what is none.
  PartId ofAttempt(ir::ExprRef E, std::uint32_t Index) const;
  PartId ofLoop(ir::ExprRef E) const { return ofAttempt(E, WholeLoop); }

private:
  static constexpr std::uint32_t WholeLoop = UINT32_MAX;
  PartId add(const Part &New);
  void find(ir::ExprRef E, ir::RuleId Owner, PartId Parent);

  const std::uint32_t MinSize;
  std::vector<Part> All;
  std::unordered_map<std::uint64_t, PartId> Ids;
};

/// Parts that are compiled together.
struct Unit {
  std::vector<PartId> Roots;
  /// For each part, whether it is an attempt that is called and not compiled.
  /// So is each rule that is not among the roots.
  std::vector<bool> IsLeftOut;
};

} // namespace metajit::analysis

#endif
