//===- TreeShape.h - The fields that each node can have ---------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_TREESHAPE_H
#define METAJIT_ANALYSIS_TREESHAPE_H

#include "IR/Module.h"

#include <cstdint>
#include <vector>

namespace metajit::analysis {

/// How many children of one node can have a field.
struct FieldCount {
  /// An index into Module::FieldNames.
  std::uint32_t Field;
  enum Amount : std::uint8_t { None, One, Many } AtMost;
  bool operator==(const FieldCount &) const = default;
  friend METAJIT_MEMBERS(FieldCount, Field, AtMost)
};

struct TreeShape {
  /// \p M must be as its front end made it, with left recursion in place.
  explicit TreeShape(const ir::Module &M);
  TreeShape() = default;

  /// For each of Module::nodeNames(), in the order in which they are written. A
  /// count may be too high, as every way through a rule is taken as possible.
  /// The list is empty if the grammar has no labels.
  std::vector<std::vector<FieldCount>> Fields;
  bool HasComments = false;

  friend METAJIT_MEMBERS(TreeShape, Fields, HasComments)
};

} // namespace metajit::analysis

#endif
