//===- TreeData.h - What a Tree holds ---------------------------*- C++ -*-===//
//
// A tree is an array of entries in preorder. The public Node reads it inline,
// through the TreeView that metajit/Tree.h declares, and TreeData owns what
// that view points to. It does not own the input. Parents and line numbers are
// not stored, but indexed when they are first asked for.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_API_TREEDATA_H
#define METAJIT_API_TREEDATA_H

#include "Runtime/Buffer.h"
#include "Support/LineIndex.h"
#include "Support/Mutex.h"
#include "Support/NameTable.h"
#include "metajit/Tree.h"

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace metajit::ir {
class Module;
} // namespace metajit::ir

namespace metajit::analysis {
struct TreeShape;
} // namespace metajit::analysis

namespace metajit::detail {

/// What the trees of one grammar have in common. They hold this and not the
/// grammar, so that they do not keep native code alive.
class TreeSchema {
public:
  /// Throws LoadError unless \p Kinds are different names of nodes.
  TreeSchema(const ir::Module &M, const analysis::TreeShape &Shape,
             const std::vector<std::string> &Kinds);
  TreeSchema(const TreeSchema &) = delete;
  TreeSchema &operator=(const TreeSchema &) = delete;

  /// By the indexes in a TreeEntry::Tag.
  const std::shared_ptr<const NameTable> Nodes;
  const std::vector<std::string> FieldNames;
  std::vector<NodeType> Types;
  const std::vector<std::string_view> FieldViews;
  const bool Bytes, HasComments;

  /// For each type, how the JSON of such a node starts. Made on first use.
  mutable std::vector<std::string> JsonHeads;
  mutable std::once_flag HasJsonHeads;

private:
  void numberKinds(const std::vector<std::string> &Kinds,
                   const std::string &File);
  std::vector<std::vector<FieldInfo>> Fields;
};

/// The part of a long input that is at hand, and its place in the whole.
class Excerpt {
public:
  /// Makes \p Text the part at hand. It starts at \p Start in the whole.
  void show(std::string_view Text, Location Start, bool Bytes);
  /// \p Pos is in that text. Any thread may ask.
  Location locate(const char *Pos);
  /// Gives \p D the line, column and excerpt of \p Pos.
  void place(Diagnostic &D, const char *Pos);

private:
  Location inWhole(Location At) const;

  Mutex Indexing;
  LineIndex Lines;
  const char *Begin = nullptr;
  Location Start;
};

/// Its base is the view of the nodes, and the comments have a second.
struct TreeData : TreeView {
  /// A start rule that makes no node leaves none, or several. This gives them a
  /// parent.
  void ensureRoot(const ir::Module &M) {
    if (!Nodes.Size || Nodes[0].Size != Nodes.Size)
      addRoot(M);
  }
  void addRoot(const ir::Module &M);
  /// Makes the views show the buffers, which a run on \p Parsed has filled.
  void publish(const std::shared_ptr<const TreeSchema> &Of,
               std::string_view Parsed, std::size_t MarkSize);
  /// The same where only the buffers have changed.
  void showEntries() {
    auto Show = [](TreeView &View, const Buffer<TreeEntry> &Shown) {
      View.Entries = Shown.Data;
      View.Size = static_cast<std::uint32_t>(Shown.Size);
      View.Parents.store(nullptr, std::memory_order_relaxed);
    };
    Show(*this, Nodes);
    Show(CommentView, Comments);
  }

  Budget Account;
  Buffer<TreeEntry> Nodes{Account};
  /// The leaves that `.KEEP` asks for, in the order of the input.
  Buffer<TreeEntry> Comments{Account};
  TreeView CommentView;
  std::shared_ptr<const TreeSchema> Schema;
  /// What the offsets of the entries count from.
  std::string_view Text;
  /// For a match among several: its text, and what knows its place.
  std::string_view MatchText;
  std::shared_ptr<Excerpt> Around;

  /// These indexes are made as they are needed, from any thread.
  mutable Mutex Indexing;
  mutable LineIndex Lines;
  mutable std::vector<std::uint32_t> NodeParents, CommentParents;
};

/// The private parts of a Node, for the library.
struct NodeAccess {
  static const TreeData &tree(Node N) { return *N.View->Owner; }
  static const TreeEntry &entry(Node N) { return N.entry(); }
  static std::uint32_t index(Node N) { return N.Index; }
  static bool isComment(Node N) { return N.View == &tree(N).CommentView; }
  static Node comment(const TreeData &Of, std::uint32_t Index) {
    return {&Of.CommentView, Index};
  }
};

} // namespace metajit::detail

#endif
