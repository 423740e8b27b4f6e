//===- TreeEntry.h - How a node lies in memory ------------------*- C++ -*-===//
//
// This is no part of the interface. It is here so that Tree.h can walk a tree
// without calling into the library.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TREEENTRY_H
#define METAJIT_TREEENTRY_H

#include <cstdint>

namespace metajit::detail {

/// A finished tree is an array of these in preorder, so a node's children
/// follow it and its next sibling lies Size entries further on.
struct TreeEntry {
  enum : std::uint32_t {
    /// An index into the grammar's node names.
    NameMask = (1U << 18) - 1,
    /// An index into the grammar's field names, where 0 means no field.
    FieldShift = 18,
    FieldMask = ((1U << 10) - 1) << FieldShift,
    Leaf = 1U << 28
  };

  std::uint32_t Tag;
  /// Byte offsets in the input, after its byte order mark.
  std::uint32_t Start, End;
  /// The number of entries in its subtree, itself included.
  std::uint32_t Size;
};

} // namespace metajit::detail

#endif
