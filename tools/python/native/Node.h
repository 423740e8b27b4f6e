//===- Node.h - Trees as Python sees them -----------------------*- C++ -*-===//

#ifndef METAJIT_PYTHON_NATIVE_NODE_H
#define METAJIT_PYTHON_NATIVE_NODE_H

#include "Text.h"
#include "metajit/Tree.h"

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

namespace metajit::python {

/// The Python objects that all nodes of one name share.
struct NodeType {
  nb::object Name;
  /// A tuple with the names of Node::fields().
  nb::object FieldNames;
  /// A dict that has None for each of them. To copy it is quicker than to fill
  /// a new one.
  nb::object BlankRecord;
};

/// What the trees of one grammar have in common. It is used under the GIL.
class Schema {
public:
  explicit Schema(Charset Texts) : Texts(Texts) {}

  /// A small number, which is the same for all nodes of one NodeType.
  static std::size_t indexOf(Node N) { return 2 * N.kind() + N.isLeaf(); }

  const NodeType &typeOf(Node N) {
    std::size_t Index = indexOf(N);
    return Index < Types.size() && Types[Index] ? *Types[Index] : addType(N);
  }
  nb::object textOf(Node N);

  const Charset Texts;

private:
  const NodeType &addType(Node N);
  std::vector<std::unique_ptr<NodeType>> Types;
  /// Short ASCII texts that were lately made, each at its hash. Keys, names and
  /// the fields of a log repeat, and to share a str saves its time and memory.
  static constexpr unsigned RecentBits = 9;
  std::array<nb::object, 1 << RecentBits> Recent;
};

/// A tree, with all that it needs to stay valid.
struct Document {
  Tree Parsed;
  std::shared_ptr<Schema> Types;
  /// Empty where the tree owns its text.
  Input Source;
  Offsets Convert;
};

/// What Python calls a Node.
struct NodeView {
  Node Self;
  std::shared_ptr<Document> Owner;

  /// Another node of the same tree.
  nb::object wrap(Node Other) const { return nb::cast(NodeView{Other, Owner}); }
};

nb::object wrapRoot(Document Whole);

void bindNode(nb::module_ &Module);

} // namespace metajit::python

#endif
