//===- TreeBuilder.h - The parse tree as it is built ------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_TREEBUILDER_H
#define METAJIT_RUNTIME_TREEBUILDER_H

#include "Runtime/Buffer.h"

namespace metajit {

/// Nodes lie in preorder, so a node's children follow it.
struct TreeEntry {
  enum : std::uint32_t {
    NameMask = (1 << 24) - 1,
    Leaf = 1 << 24,
    // The rest need TreeBuilder::finish(), and do not outlast it.
    /// Stands for the entries set aside from Start to End.
    Reference = 1 << 25,
    /// Makes no node, but bounds the Wraps among its children.
    Group = 1 << 26,
    /// Makes a node of all that its group holds so far. This is how left
    /// recursion nests without moving what it has built.
    Wrap = 1 << 27,
    /// Makes no node if a Wrap in the groups below already spans all of it.
    Fallback = 1 << 28,
    Unfinished = Reference | Group | Wrap | Fallback
  };

  /// An index into the grammar's node names, and flags.
  std::uint32_t Tag;
  std::uint32_t Start, End;
  /// The number of entries in its subtree, itself included.
  std::uint32_t Size;
};

struct TreeBuilder {
  explicit TreeBuilder(Budget &Account)
      : Entries(Account), Aside(Account), Done(Account), Frames(Account) {}
  void reset() {
    Entries.Size = Aside.Size = 0;
    HasReferences = false;
  }

  /// Makes the entry at \p Index a leaf, with the span of its first child if it
  /// has one.
  void narrow(std::size_t Index);

  /// Copies the entries after \p Mark, and returns a Reference to them.
  TreeEntry setAside(std::size_t Mark);
  void replay(const TreeEntry &Reference);
  /// Leaves only plain nodes and leaves.
  void finish();

  Buffer<TreeEntry> Entries, Aside;
  bool HasReferences = false;

  /// Entries still to be copied, and the node that they lie in. In a group that
  /// is the innermost one that no Wrap has closed yet.
  struct Frame {
    const TreeEntry *Next, *End;
    std::size_t Node;
    bool SetsSize;
  };
  /// For finish(), and kept so that the next run need not allocate.
  Buffer<TreeEntry> Done;
  Buffer<Frame> Frames;
};

} // namespace metajit

#endif
