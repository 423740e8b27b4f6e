//===- TreeEntry.h - How a node lies in memory ------------------*- C++ -*-===//
//
// This is no part of the interface. It is here so that Tree.h can walk a tree
// without calling into the library.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TREEENTRY_H
#define METAJIT_TREEENTRY_H

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace metajit {
struct FieldInfo;
} // namespace metajit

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
  /// Byte offsets in TreeView::Input.
  std::uint32_t Start, End;
  /// The number of entries in its subtree, itself included.
  std::uint32_t Size;
};

/// What all nodes of one name have in common.
struct NodeType {
  std::string_view Name;
  int Kind = 0;
  const FieldInfo *Fields = nullptr;
  std::size_t NumFields = 0;
};

struct TreeData;

/// The nodes of a tree, or its comments, with all that it takes to read them.
struct TreeView {
  const TreeEntry *Entries = nullptr;
  std::uint32_t Size = 0;
  /// The text that entries count in, and its offset in the whole input. That is
  /// the length of a byte order mark, or the place of a match in a stream.
  const char *Input = nullptr;
  std::size_t Bias = 0;
  const NodeType *Types = nullptr;
  const std::string_view *FieldNames = nullptr;
  const TreeData *Owner = nullptr;

  static constexpr std::uint32_t NoParent = UINT32_MAX;
  /// The index of each entry's parent. It is null until someone needs it.
  mutable std::atomic<const std::uint32_t *> Parents = nullptr;
};

} // namespace metajit::detail

#endif
