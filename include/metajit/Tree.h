//===- Tree.h - Parse trees -------------------------------------*- C++ -*-===//
//
// A child is found by its field, which is the label that the grammar gave it:
//
//   // Function = 'function' name:Name '(' (parameters:Name)* ')' Body;
//   for (Node Function : Parsed.root().descendants("Function")) {
//     std::cout << Function["name"].text();
//     for (Node Parameter : Function.children("parameters"))
//       std::cout << ' ' << Parameter.text();
//   }
//
// Moving through a tree is inline code over one array. Nothing here recurses,
// so a tree may have any depth.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TREE_H
#define METAJIT_TREE_H

#include "metajit/Export.h"
#include "metajit/TreeEntry.h"

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace metajit {

/// From 1. Columns count code points; LF, CRLF and CR each end a line.
struct Location {
  std::size_t Line = 1, Column = 1;
};

/// A field that the children of some node can have.
struct FieldInfo {
  std::string_view Name;
  /// Several children of one node can have it.
  bool IsList = false;
};

class Node;

namespace detail {
struct NodeAccess;

/// A function object that, unlike std::function, cannot be empty.
template <typename F>
concept NodeFunctor =
    std::is_class_v<std::remove_cvref_t<F>> && std::invocable<F &, Node> &&
    !requires(F Function) { Function.operator bool(); };

struct DoNothing {
  void operator()(const Node &) const {}
};
} // namespace detail

/// A handle to one node. It is valid while its Tree and the input live.
class METAJIT_API Node {
public:
  class Iterator;
  class Range;
  template <typename T> class Values;

  std::string_view name() const { return type().Name; }
  /// A number for its name. The names in Options::Kinds have their places in
  /// that list, and each other name has some larger number.
  int kind() const { return type().Kind; }
  /// The label that it has in its parent. It is empty if there is none.
  std::string_view field() const {
    return View
        ->FieldNames[(entry().Tag & Entry::FieldMask) >> Entry::FieldShift];
  }
  /// True for a token. A rule's node is no leaf, even with no children.
  bool isLeaf() const { return entry().Tag & Entry::Leaf; }

  /// Byte offsets in the input, with no skipped text at either end.
  std::size_t start() const { return View->Bias + from(); }
  std::size_t end() const { return View->Bias + to(); }
  std::string_view text() const {
    return {View->Input + from(), to() - from()};
  }
  /// The places of start() and of end().
  Location location() const;
  Location endLocation() const;

  Range children() const;
  /// The children that have the field \p Field.
  Range children(std::string_view Field) const;
  /// This and child(Position) take linear time, as they step through children.
  std::size_t childCount() const;
  /// The first child with that field, with that name, or the one at that place.
  std::optional<Node> child(std::string_view Field) const;
  std::optional<Node> childNamed(std::string_view Name) const;
  std::optional<Node> child(std::size_t Position) const;
  /// As child(), but these throw std::out_of_range if there is none.
  Node operator[](std::string_view Field) const;
  Node operator[](std::size_t Position) const;
  /// The fields that the grammar can give to the children of a node of this
  /// name, in the order in which it mentions them.
  std::span<const FieldInfo> fields() const {
    return {type().Fields, isLeaf() ? 0 : type().NumFields};
  }

  /// Nothing for the root, or for a comment. The first call on a tree makes an
  /// index, of four bytes for each node.
  std::optional<Node> parent() const;
  /// All that is below it, or what has that name, parents first.
  Range descendants() const;
  Range descendants(std::string_view Name) const;
  /// The kept comments that stand before it, with only white space between.
  Range commentsBefore() const;

  /// Visits it and all that is below it, in order. \p Enter comes before a
  /// node's children, and may return false to pass over them.
  template <typename EnterFunction, typename LeaveFunction = detail::DoNothing>
  void walk(EnterFunction &&Enter, LeaveFunction &&Leave = {}) const;

  /// Makes a value for each node, from the leaves up, and returns this node's.
  /// \p Make is called as `T(Node, Node::Values<T>)`.
  template <typename T, typename Function> T fold(Function &&Make) const;

  bool operator==(const Node &Other) const {
    return View == Other.View && Index == Other.Index;
  }

private:
  friend class Tree;
  friend struct detail::NodeAccess;
  using Entry = detail::TreeEntry;

  Node() = default;
  Node(const detail::TreeView *View, std::uint32_t Index,
       std::uint32_t Limit = UINT32_MAX)
      : View(View), Index(Index), Limit(Limit) {}
  /// For an entry that was not reached through its parent.
  static Node at(const detail::TreeView *View, std::uint32_t Index);

  const Entry &entry() const { return View->Entries[Index]; }
  const detail::NodeType &type() const {
    return View->Types[entry().Tag & Entry::NameMask];
  }
  std::uint32_t from() const { return std::min(entry().Start, Limit); }
  std::uint32_t to() const { return std::min(entry().End, Limit); }
  std::uint32_t next() const { return Index + entry().Size; }
  std::uint32_t parentIndex() const;
  const std::uint32_t *indexParents() const;
  [[noreturn]] void failToFind(std::string_view Field) const;
  [[noreturn]] void failToFind(std::size_t Position) const;

  const detail::TreeView *View = nullptr;
  std::uint32_t Index = 0;
  /// The parent's end. An empty node is recorded after the text that was
  /// skipped before it, so this keeps an empty last child inside its parent.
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
    advanceTo([this](Node N) { return (N.entry().Tag & Mask) == Wanted; },
              following());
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
  friend class Range;
  Iterator(Node First, std::uint32_t End, bool Descends)
      : Current(First), End(End), Descends(Descends) {}

  std::uint32_t following() const {
    return Descends ? Current.Index + 1 : Current.next();
  }
  /// Goes to the first node from the entry \p From on that passes \p Test.
  template <typename Function>
  void advanceTo(Function Test, std::uint32_t From) {
    Current.Index = From;
    while (Current.Index != End && !Test(Current))
      Current.Index = following();
    if (Descends && Current.Index != End)
      Current = at(Current.View, Current.Index);
  }
  /// Goes to the first node from here on that passes \p Test. Later steps only
  /// compare the bits \p Part of the tag with that node's, and so no text.
  template <typename Function>
  Iterator select(std::uint32_t Part, Function Test) {
    advanceTo(Test, Current.Index);
    Mask = Part;
    Wanted = Current.Index == End ? 0 : Current.entry().Tag & Part;
    return *this;
  }

  Node Current;
  std::uint32_t End = 0, Mask = 0, Wanted = 0;
  bool Descends = false;
};

class Node::Range {
public:
  Range() = default;
  /// From \p First to the end of the range that it came from.
  explicit Range(Iterator First) : First(First) {}

  Iterator begin() const { return First; }
  Iterator end() const {
    Iterator Last = First;
    Last.Current.Index = First.End;
    return Last;
  }
  bool empty() const { return First.Current.Index == First.End; }
  /// Nothing if it is empty.
  std::optional<Node> first() const {
    return empty() ? std::nullopt : std::optional(*First);
  }

private:
  friend class Node;
  friend class Tree;
  /// The siblings from \p Begin up to the entry \p End.
  Range(Node Begin, std::uint32_t End) : First(Begin, End, false) {}
  Iterator First;
};

/// The values that a fold has made for the children of one node, in their
/// order. They may be changed, or moved from.
template <typename T> class Node::Values {
public:
  using iterator = typename std::deque<T>::iterator;

  iterator begin() const { return First; }
  iterator end() const { return Last; }
  std::size_t size() const { return static_cast<std::size_t>(Last - First); }
  bool empty() const { return First == Last; }

  /// These throw std::out_of_range if there is no such child.
  T &operator[](std::size_t Position) const {
    if (Position >= size())
      Parent.failToFind(Position);
    return First[static_cast<std::ptrdiff_t>(Position)];
  }
  T &operator[](std::string_view Field) const {
    if (T *Found = find(Field))
      return *Found;
    Parent.failToFind(Field);
  }
  /// That of the first child with this field, or null.
  T *find(std::string_view Field) const {
    iterator At = First;
    for (Node Child : Parent.children()) {
      if (Child.field() == Field)
        return std::addressof(*At);
      ++At;
    }
    return nullptr;
  }

private:
  friend class Node;
  Values(Node Parent, iterator First, iterator Last)
      : Parent(Parent), First(First), Last(Last) {}
  Node Parent;
  iterator First, Last;
};

/// A parse tree: one array of nodes that point into the input, which must
/// outlive it. It is immutable and cheap to copy.
class METAJIT_API Tree {
public:
  Tree() = default;
  explicit Tree(std::shared_ptr<const detail::TreeView> View)
      : View(std::move(View)) {}

  bool empty() const { return size() == 0; }
  /// The number of nodes.
  std::size_t size() const { return View ? View->Size : 0; }
  /// Throws std::logic_error if the tree is empty.
  Node root() const;
  /// The leaves that `.KEEP` asks for, in order. They are not below the root.
  Node::Range comments() const;

  /// As Node::walk() from the root, if there is one.
  template <detail::NodeFunctor EnterFunction,
            detail::NodeFunctor LeaveFunction = detail::DoNothing>
  void walk(EnterFunction &&Enter, LeaveFunction &&Leave = {}) const {
    if (!empty())
      root().walk(Enter, Leave);
  }
  /// The same, where either function may be empty.
  void walk(const std::function<bool(Node)> &Enter,
            const std::function<void(Node)> &Leave = {}) const;

private:
  std::shared_ptr<const detail::TreeView> View;
};

inline Node::Range Node::children() const {
  return {{View, Index + 1, to()}, next()};
}

inline Node::Range Node::children(std::string_view Field) const {
  return Range(children().begin().select(
      Entry::FieldMask, [Field](Node N) { return N.field() == Field; }));
}

inline std::size_t Node::childCount() const {
  Range All = children();
  return static_cast<std::size_t>(std::distance(All.begin(), All.end()));
}

inline std::optional<Node> Node::child(std::string_view Field) const {
  return children(Field).first();
}

inline std::optional<Node> Node::childNamed(std::string_view Name) const {
  for (Node Child : children())
    if (Child.name() == Name)
      return Child;
  return std::nullopt;
}

inline std::optional<Node> Node::child(std::size_t Position) const {
  for (Node Child : children())
    if (Position-- == 0)
      return Child;
  return std::nullopt;
}

inline Node Node::operator[](std::string_view Field) const {
  if (std::optional<Node> Found = child(Field))
    return *Found;
  failToFind(Field);
}

inline Node Node::operator[](std::size_t Position) const {
  if (std::optional<Node> Found = child(Position))
    return *Found;
  failToFind(Position);
}

inline std::uint32_t Node::parentIndex() const {
  const std::uint32_t *Parents = View->Parents.load(std::memory_order_acquire);
  return (Parents ? Parents : indexParents())[Index];
}

inline Node Node::at(const detail::TreeView *View, std::uint32_t Index) {
  // Only an empty node can lie beyond the end of its parent.
  Node Found(View, Index), Outer = Found;
  while (Outer.Index && Outer.entry().Start == Outer.entry().End) {
    Outer.Index = Outer.parentIndex();
    Found.Limit = std::min(Found.Limit, Outer.entry().End);
  }
  return Found;
}

inline std::optional<Node> Node::parent() const {
  std::uint32_t Parent = parentIndex();
  if (Parent == detail::TreeView::NoParent)
    return std::nullopt;
  return at(View, Parent);
}

inline Node::Range Node::descendants() const {
  return Range(Iterator({View, Index + 1}, next(), true).select(0, [](Node) {
    return true;
  }));
}

inline Node::Range Node::descendants(std::string_view Name) const {
  return Range(Iterator({View, Index + 1}, next(), true)
                   .select(Entry::NameMask,
                           [Name](Node N) { return N.name() == Name; }));
}

template <typename EnterFunction, typename LeaveFunction>
void Node::walk(EnterFunction &&Enter, LeaveFunction &&Leave) const {
  auto Enters = [&Enter](Node N) -> bool {
    if constexpr (std::is_void_v<decltype(Enter(Node(N)))>)
      return Enter(Node(N)), true;
    else
      return Enter(Node(N));
  };
  // The ancestors of Current, up to this node.
  std::vector<Node> Open;
  for (Node Current = *this;;) {
    if (Enters(Current) && Current.entry().Size > 1) {
      Open.push_back(Current);
      Current = {View, Current.Index + 1, Current.to()};
      continue;
    }
    Leave(Node(Current));
    while (!Open.empty() && Open.back().next() == Current.next()) {
      Current = Open.back();
      Open.pop_back();
      Leave(Node(Current));
    }
    if (Open.empty())
      return;
    Current.Index = Current.next();
  }
}

template <typename T, typename Function> T Node::fold(Function &&Make) const {
  // Unlike a vector, a deque of bool holds real objects.
  std::deque<T> Made;
  walk(detail::DoNothing(), [&](Node N) {
    auto Count = static_cast<std::ptrdiff_t>(N.childCount());
    T Value = Make(N, Values<T>(N, Made.end() - Count, Made.end()));
    for (; Count; --Count)
      Made.pop_back();
    Made.push_back(std::move(Value));
  });
  return std::move(Made.back());
}

} // namespace metajit

/// Its iterators do not point into it.
template <> // NOLINTNEXTLINE(readability-identifier-naming)
inline constexpr bool std::ranges::enable_borrowed_range<metajit::Node::Range> =
    true;

#endif
