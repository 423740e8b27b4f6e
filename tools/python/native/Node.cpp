//===- Node.cpp - Trees as Python sees them -------------------------------===//

#include "Node.h"
#include "Values.h"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <utility>

using namespace metajit;
using namespace metajit::python;

/// Python finds a keyword argument or a key soonest if its name is interned.
static nb::object interned(std::string_view Name) {
  PyObject *Text = decode(Name).release().ptr();
  PyUnicode_InternInPlace(&Text);
  return nb::steal(Text);
}

const NodeType &Schema::addType(Node N) {
  nb::dict Blank;
  for (const FieldInfo &Field : N.fields())
    Blank[interned(Field.Name)] = nb::none();
  NodeType Made{interned(N.name()), checked(PySequence_Tuple(Blank.ptr())),
                Blank};
  // The garbage collector may have let another thread get here first.
  const std::size_t Index = indexOf(N);
  if (Index >= Types.size())
    Types.resize(Index + 1);
  if (!Types[Index])
    Types[Index] = std::make_unique<NodeType>(std::move(Made));
  return *Types[Index];
}

/// A hash of the size and the ends of \p Text, whose high bits are the best.
static std::uint64_t hashEnds(std::string_view Text) {
  constexpr std::uint64_t Golden = 0x9E3779B97F4A7C15;
  std::uint64_t First = 0, Last = 0;
  if (Text.size() >= sizeof(First)) {
    std::memcpy(&First, Text.data(), sizeof(First));
    std::memcpy(&Last, Text.data() + Text.size() - sizeof(Last), sizeof(Last));
  } else {
    for (unsigned char Byte : Text)
      Last = Last << 8 | Byte;
  }
  return ((First + Text.size()) * Golden + Last) * Golden;
}

nb::object Schema::textOf(Node N) {
  constexpr std::size_t MaxShared = 256;
  const std::string_view Text = N.text();
  if (Text.size() > MaxShared)
    return decode(Text, Texts);
  nb::object &Slot = Recent[hashEnds(Text) >> (64 - RecentBits)];
  if (Slot.is_valid() && asciiOf(Slot) == Text)
    return Slot;
  nb::object Made = decode(Text, Texts);
  if (PyUnicode_IS_COMPACT_ASCII(Made.ptr()))
    Slot = Made;
  return Made;
}

nb::object python::wrapRoot(Document Whole) {
  auto Owner = std::make_shared<Document>(std::move(Whole));
  return nb::cast(NodeView{Owner->Parsed.root(), Owner});
}

namespace {
struct NodeIterator {
  Node::Iterator Next, End;
  NodeView Top;
};
} // namespace

static nb::list listOf(const NodeView &N, Node::Range Nodes) {
  nb::list Made = parkingAtExit([] { return nb::list(); });
  for (Node Each : Nodes)
    Made.append(N.wrap(Each));
  return Made;
}

static nb::list childrenOf(const NodeView &N) {
  return listOf(N, N.Self.children());
}

static nb::object iterate(const nb::list &Nodes) {
  return checked(parkingAtExit([&] { return PyObject_GetIter(Nodes.ptr()); }));
}

static nb::object wrapOrNone(const NodeView &N, std::optional<Node> Found) {
  return Found ? N.wrap(*Found) : nb::none();
}

static nb::object childWithField(const NodeView &N, std::string_view Field) {
  try {
    return N.wrap(N.Self[Field]);
  } catch (const std::out_of_range &Error) {
    throw nb::key_error(Error.what());
  }
}

static nb::object childAt(const NodeView &N, Py_ssize_t Position) {
  if (Position < 0)
    Position += static_cast<Py_ssize_t>(N.Self.childCount());
  if (Position >= 0)
    if (std::optional<Node> Found = N.Self.child(std::size_t(Position)))
      return N.wrap(*Found);
  throw nb::index_error("the node has no child at that index");
}

static bool hasChild(const NodeView &N, const NodeView &Child) {
  return Child.Owner == N.Owner && Child.Self.parent() == N.Self;
}

static std::size_t hashOf(const NodeView &N) {
  std::size_t Hash = std::hash<Document *>()(N.Owner.get());
  for (std::size_t Part :
       {N.Self.start(), N.Self.end(), Schema::indexOf(N.Self)})
    Hash = Hash * 1'000'003 + Part;
  return Hash;
}

static void bindPlaces(nb::class_<NodeView> &Class) {
  using N = const NodeView &;
  Class
      .def_prop_ro(
          "start", [](N V) { return V.Owner->Convert(V.Self.start()); },
          "Its offset in the input: in characters of a str, else in bytes.")
      .def_prop_ro(
          "end", [](N V) { return V.Owner->Convert(V.Self.end()); },
          "The offset after its last character.")
      .def_prop_ro(
          "line", [](N V) { return V.Self.location().Line; },
          "The line of its start, from 1.")
      .def_prop_ro(
          "column", [](N V) { return V.Self.location().Column; },
          "The column of its start, from 1.")
      .def_prop_ro(
          "end_line", [](N V) { return V.Self.endLocation().Line; },
          "The line of its end.")
      .def_prop_ro(
          "end_column", [](N V) { return V.Self.endLocation().Column; },
          "The column of its end.");
}

static void bindRelatives(nb::class_<NodeView> &Class) {
  using N = const NodeView &;
  Class.def_prop_ro("children", childrenOf, "A list of its children.")
      .def_prop_ro("fields", makeFields,
                   "For each field of its rule: a node, a list or None.")
      .def_prop_ro(
          "parent", [](N V) { return wrapOrNone(V, V.Self.parent()); },
          "The node above it. The root has None, and so has a comment.")
      .def_prop_ro(
          "comments", [](N V) { return listOf(V, V.Owner->Parsed.comments()); },
          "All the kept comments of its tree.")
      .def_prop_ro(
          "comments_before",
          [](N V) { return listOf(V, V.Self.commentsBefore()); },
          "The kept comments with only white space between them and it.")
      .def(
          "get",
          [](N V, std::string_view Field) {
            return wrapOrNone(V, V.Self.child(Field));
          },
          nb::arg("field"), "The first child with this field, or None.")
      .def(
          "get_all",
          [](N V, std::string_view Field) {
            return listOf(V, V.Self.children(Field));
          },
          nb::arg("field"), "The children with this field.")
      .def(
          "descendants",
          [](N V, std::optional<std::string_view> Name) {
            Node::Range All =
                Name ? V.Self.descendants(*Name) : V.Self.descendants();
            return NodeIterator{All.begin(), All.end(), V};
          },
          nb::arg("name") = nb::none(),
          "The nodes below it, or those with this name, parents first.")
      .def("__getitem__", childWithField)
      .def("__getitem__", childAt)
      .def("__getitem__",
           [](N V, const nb::slice &Part) {
             return checked(PyObject_GetItem(childrenOf(V).ptr(), Part.ptr()));
           })
      .def("__contains__",
           [](N V, std::string_view Field) {
             return V.Self.child(Field).has_value();
           })
      .def("__contains__", hasChild)
      .def("__iter__", [](N V) { return iterate(childrenOf(V)); })
      .def("__reversed__",
           [](N V) {
             nb::list Children = childrenOf(V);
             Children.reverse();
             return iterate(Children);
           })
      .def("__len__", [](N V) { return V.Self.childCount(); });
}

void python::bindNode(nb::module_ &Module) {
  nb::class_<NodeIterator>(Module, "NodeIterator")
      .def("__iter__", [](nb::handle Self) { return nb::borrow(Self); })
      .def("__next__", [](NodeIterator &It) {
        if (It.Next == It.End)
          throw nb::stop_iteration();
        return It.Top.wrap(*It.Next++);
      });

  using N = const NodeView &;
  auto Text = [](N V) { return V.Owner->Types->textOf(V.Self); };
  nb::class_<NodeView> Class(
      Module, "Node", nb::is_final(), nb::pooled(),
      "A view of one node of a parse tree. It keeps the tree and the input "
      "alive.");
  Class
      .def_prop_ro(
          "name", [](N V) { return V.Owner->Types->typeOf(V.Self).Name; },
          "The name of its rule.")
      .def_prop_ro(
          "field",
          [](N V) -> nb::object {
            return V.Self.field().empty() ? nb::none() : decode(V.Self.field());
          },
          "The label that it has in its parent, or None.")
      .def_prop_ro(
          "is_leaf", [](N V) { return V.Self.isLeaf(); },
          "Whether it is a token.")
      .def_prop_ro("text", Text, "Its text, with no skipped text at the ends.")
      .def(
          "record", [](N V) { return makeRecord(V.Self, *V.Owner->Types); },
          "Its labelled parts as plain values, as Grammar.fields() gives them.")
      .def("transform", transformTree, nb::arg("actions").none(),
           "Folds it from the leaves up, as Grammar.transform() does.")
      .def(
          "pretty", [](nb::handle V) { return call(Helpers.DrawTree, {V}); },
          "It and all that is below it, a node to a line.")
      .def("__repr__",
           [](nb::handle V) { return call(Helpers.DescribeNode, {V}); })
      .def("__str__", Text)
      .def("__bytes__",
           [](N V) {
             return nb::bytes(V.Self.text().data(), V.Self.text().size());
           })
      // Otherwise a leaf would be false, for having no children.
      .def("__bool__", [](N) { return true; })
      .def(
          "__eq__", [](N A, N B) { return A.Self == B.Self; },
          nb::is_operator())
      .def("__hash__", hashOf)
      .def("__copy__", [](nb::handle V) { return nb::borrow(V); })
      .def("__deepcopy__",
           [](nb::handle V, nb::handle) { return nb::borrow(V); })
      .def("__reduce__", [](N) {
        throw nb::type_error("a Node is a view of its input, and cannot be "
                             "pickled; pickle its record(), or what "
                             "transform() makes of it");
      });
  bindPlaces(Class);
  bindRelatives(Class);
  Class.attr("__match_args__") = nb::make_tuple("name", "children");
  Class.attr("__module__") = "metajit";
}
