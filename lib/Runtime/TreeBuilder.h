//===- TreeBuilder.h - The parse tree as it is built ------------*- C++ -*-===//
//
// A finished tree is an array in preorder. Where the shape of each node is
// known before its children are read, the engines write that array directly.
//
// Otherwise they write each node after its children, in postorder. That is what
// lets `Sum = Sum '+' Term` enclose what has been built so far without moving
// it, and lets a node with one child be left out. Finishing then turns the
// array into preorder, in place:
//
//   1 + 2 + 3     written:  1 2 Sum(3) 3 Sum(5)
//                 finished: Sum(5) Sum(3) 1 2 3
//
// In either order the number is the entry's Size.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_TREEBUILDER_H
#define METAJIT_RUNTIME_TREEBUILDER_H

#include "Runtime/Buffer.h"
#include "metajit/TreeEntry.h"

namespace metajit {

using detail::TreeEntry;

/// The flags of TreeEntry::Tag that a finished tree does not have. All but
/// Reference occur only in postorder.
namespace tag {
/// No node, but a run of siblings. Those that have no field take its own.
constexpr std::uint32_t Siblings = 1U << 29;
/// Siblings that a memo has set aside, from Start to End.
constexpr std::uint32_t Reference = Siblings | TreeEntry::Leaf;
/// It gives way to its child, should it turn out to have just one.
constexpr std::uint32_t Collapsible = 1U << 30;
/// A leaf for each byte from Start to End, which are at least two. A grammar
/// with a rule such as `Letter <- [a-z]` has one for most bytes of its input.
constexpr std::uint32_t LeafRun = Siblings | TreeEntry::Leaf | Collapsible;
/// A leaf that finishing moves out of the tree, to the comments.
constexpr std::uint32_t Comment = 1U << 31;
/// An entry with one of these is not exactly one child of its parent.
constexpr std::uint32_t Irregular = Siblings | Comment;

constexpr bool isReference(std::uint32_t Tag) {
  return (Tag & LeafRun) == Reference;
}
constexpr bool isLeafRun(std::uint32_t Tag) {
  return (Tag & LeafRun) == LeafRun;
}
} // namespace tag

struct TreeBuilder {
  explicit TreeBuilder(Budget &Account)
      : Entries(Account), Comments(Account), Aside(Account), Frames(Account) {}
  void reset() {
    Entries.Size = Comments.Size = Aside.Size = 0;
    HasReferences = false;
  }

  /// In postorder, whether the entries from \p First on are plainly one node.
  /// It errs towards no for an Irregular entry, which finishing then decides.
  /// Mirrored by Emitter::requireOneNode.
  bool holdsOneNode(std::size_t First) const {
    return Entries.Size != First &&
           Entries.back().Size == Entries.Size - First &&
           !(Entries.back().Tag & tag::Irregular);
  }
  /// Replaces the entries from \p First on by the last of them, which becomes a
  /// leaf with the span of the first. Mirrored for one child by
  /// Emitter::emitNode.
  void narrow(std::size_t First);

  /// Copies the entries from \p First on, and returns a Reference to them.
  TreeEntry setAside(std::size_t First);
  /// Adds those entries again, or the reference if there are more than
  /// \p MaxCopied.
  void replay(const TreeEntry &Reference, std::size_t MaxCopied);
  /// Each leaves preorder, with only plain nodes and leaves.
  void finishPreorder() {
    if (HasReferences)
      openReferences();
  }
  void finishPostorder(bool HasLeafRuns);

  Buffer<TreeEntry> Entries, Comments, Aside;

  /// An entry whose children are still being finished.
  struct Frame {
    std::uint32_t Tag, Start, End;
    /// The index of its first descendant, and the number of entries that were
    /// finished before its last.
    std::size_t First, NumFinished;
  };
  /// Kept so that the next run need not allocate.
  Buffer<Frame> Frames;
  bool HasReferences = false;

private:
  std::size_t countOpened(std::span<const TreeEntry> Some) const;
  void makeRoomToOpen();
  void openReferences();
};

} // namespace metajit

#endif
