//===- Tree.h - Parse trees -------------------------------------*- C++ -*-===//

#ifndef METAJIT_TREE_H
#define METAJIT_TREE_H

#include "metajit/Export.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <string_view>

namespace metajit {

namespace detail {
struct TreeData;
} // namespace detail

/// From 1. Columns count code points; LF, CRLF and CR each end a line.
struct Location {
  std::size_t Line = 1, Column = 1;
};

/// A handle to one node. It is valid while its Tree and the input live.
class METAJIT_API Node {
public:
  class Iterator;
  class Range;

  std::string_view name() const;
  /// Byte offsets in the input, with no skipped text at either end.
  std::size_t start() const;
  std::size_t end() const;
  std::string_view text() const;
  Location location() const;
  /// True for a token. A rule's node is no leaf, even with no children.
  bool isLeaf() const;
  Range children() const;

private:
  friend class Tree;
  Node() = default;
  Node(const detail::TreeData *Data, std::uint32_t Index, std::uint32_t Limit)
      : Data(Data), Index(Index), Limit(Limit) {}
  std::uint32_t next() const;

  const detail::TreeData *Data = nullptr;
  std::uint32_t Index = 0;
  /// The parent's end, which keeps an empty last child inside it.
  std::uint32_t Limit = 0;
};

class Node::Iterator {
public:
  using iterator_concept = std::forward_iterator_tag;
  using iterator_category = std::input_iterator_tag;
  using value_type = Node;
  using reference = Node;
  using pointer = const Node *;
  using difference_type = std::ptrdiff_t;

  Iterator() = default;
  Node operator*() const { return Current; }
  const Node *operator->() const { return &Current; }
  Iterator &operator++() {
    Current.Index = Current.next();
    return *this;
  }
  Iterator operator++(int) {
    Iterator Old = *this;
    ++*this;
    return Old;
  }
  bool operator==(const Iterator &Other) const {
    return Current.Index == Other.Current.Index;
  }

private:
  friend class Node;
  explicit Iterator(Node Current) : Current(Current) {}
  Node Current;
};

class Node::Range {
public:
  Iterator begin() const { return First; }
  Iterator end() const { return Last; }
  bool empty() const { return First == Last; }

private:
  friend class Node;
  Iterator First, Last;
};

/// A parse tree: one array of nodes that point into the input, which must
/// outlive it. It is immutable and cheap to copy.
class METAJIT_API Tree {
public:
  Tree() = default;
  explicit Tree(std::shared_ptr<const detail::TreeData> Data)
      : Data(std::move(Data)) {}

  bool empty() const { return size() == 0; }
  /// The number of nodes.
  std::size_t size() const;
  /// Throws std::logic_error if the tree is empty.
  Node root() const;

  /// Visits the nodes in order, at any depth, without recursion. Where \p Enter
  /// returns false the node's children are passed over. Either may be empty.
  void walk(const std::function<bool(Node)> &Enter,
            const std::function<void(Node)> &Leave = {}) const;

private:
  std::shared_ptr<const detail::TreeData> Data;
};

} // namespace metajit

#endif
