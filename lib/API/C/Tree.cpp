//===- Tree.cpp - Trees and visitors, for C -------------------------------===//

#include "API/C/Bridge.h"
#include "Support/Text.h"

#include <algorithm>
#include <bit>
#include <vector>

using namespace metajit;
using namespace metajit::c;

namespace {
/// A Node, padded to the size that C knows on any target.
struct alignas(16) Padded {
  Node Held;
};
/// What is left of a Node::Range, padded likewise.
struct alignas(32) Cursor {
  Node::Range Left;
};
} // namespace

static Node unwrapNode(metajit_node N) { return std::bit_cast<Padded>(N).Held; }
static metajit_node wrapNode(Node N) {
  return std::bit_cast<metajit_node>(Padded{N});
}

static metajit_children wrapRange(Node::Range Nodes) {
  return std::bit_cast<metajit_children>(Cursor{Nodes});
}

static bool giveNode(std::optional<Node> Found, metajit_node *To) {
  if (Found)
    *To = wrapNode(*Found);
  return Found.has_value();
}

static std::string_view viewOf(const char *OrNull) {
  return unwrap(metajit_string(OrNull));
}

static Visitor::Handler unwrapHandler(const metajit_handler &H) {
  return {
      [H](Node N) { return !H.enter || isYes(H.enter(H.data, wrapNode(N))); },
      [H](Node N) { proceed(!H.leave || H.leave(H.data, wrapNode(N))); }};
}

size_t metajit_tree_size(const metajit_tree *T) { return unwrap(T)->size(); }

bool metajit_tree_root(const metajit_tree *T, metajit_node *Root) {
  if (unwrap(T)->empty())
    return false;
  *Root = wrapNode(unwrap(T)->root());
  return true;
}

metajit_children metajit_tree_comments(const metajit_tree *T) {
  return wrapRange(unwrap(T)->comments());
}

bool metajit_tree_walk(const metajit_tree *T, const metajit_handler *H) {
  return catchAll([&] {
    auto [Enter, Leave] = unwrapHandler(*H);
    unwrap(T)->walk(Enter, Leave);
  });
}

metajit_text metajit_node_name(metajit_node N) {
  return text(unwrapNode(N).name());
}

int metajit_node_kind(metajit_node N) { return unwrapNode(N).kind(); }

metajit_text metajit_node_field(metajit_node N) {
  return text(unwrapNode(N).field());
}

metajit_text metajit_node_text(metajit_node N) {
  return text(unwrapNode(N).text());
}

size_t metajit_node_start(metajit_node N) { return unwrapNode(N).start(); }

size_t metajit_node_end(metajit_node N) { return unwrapNode(N).end(); }

bool metajit_node_location(metajit_node N, size_t *Line, size_t *Column) {
  return locate(unwrapNode(N), Line, Column);
}

bool metajit_node_end_location(metajit_node N, size_t *Line, size_t *Column) {
  return catchAll([&] {
    Location End = unwrapNode(N).endLocation();
    *Line = End.Line;
    *Column = End.Column;
  });
}

bool metajit_node_is_leaf(metajit_node N) { return unwrapNode(N).isLeaf(); }

bool metajit_node_equal(metajit_node A, metajit_node B) {
  return unwrapNode(A) == unwrapNode(B);
}

size_t metajit_node_child_count(metajit_node N) {
  return unwrapNode(N).childCount();
}

bool metajit_node_child(metajit_node N, const char *Field,
                        metajit_node *Child) {
  return giveNode(unwrapNode(N).child(viewOf(Field)), Child);
}

bool metajit_node_child_named(metajit_node N, const char *Name,
                              metajit_node *Child) {
  return giveNode(unwrapNode(N).childNamed(viewOf(Name)), Child);
}

bool metajit_node_child_at(metajit_node N, size_t Index, metajit_node *Child) {
  return giveNode(unwrapNode(N).child(Index), Child);
}

bool metajit_node_parent(metajit_node N, metajit_node *Parent) {
  return catchAll([&] { return giveNode(unwrapNode(N).parent(), Parent); });
}

bool metajit_node_fields_at(metajit_node N, size_t Index, metajit_text *Name,
                            bool *IsList) {
  std::span<const FieldInfo> Fields = unwrapNode(N).fields();
  if (Index >= Fields.size())
    return false;
  *Name = text(Fields[Index].Name);
  *IsList = Fields[Index].IsList;
  return true;
}

metajit_children metajit_node_children(metajit_node N) {
  return wrapRange(unwrapNode(N).children());
}

metajit_children metajit_node_children_in(metajit_node N, const char *Field) {
  return wrapRange(unwrapNode(N).children(viewOf(Field)));
}

metajit_children metajit_node_descendants(metajit_node N, const char *Name) {
  return wrapRange(catchAll([&] {
    return Name ? unwrapNode(N).descendants(Name) : unwrapNode(N).descendants();
  }));
}

metajit_children metajit_node_comments_before(metajit_node N) {
  return wrapRange(unwrapNode(N).commentsBefore());
}

size_t metajit_children_take(metajit_children *Left, metajit_node *Nodes,
                             size_t Capacity) {
  return catchAll([&] {
    Node::Range Rest = std::bit_cast<Cursor>(*Left).Left;
    Node::Iterator At = Rest.begin();
    std::size_t Count = 0;
    for (; Count < Capacity && At != Rest.end(); ++At)
      Nodes[Count++] = wrapNode(*At);
    *Left = wrapRange(Node::Range(At));
    return Count;
  });
}

bool metajit_children_next(metajit_children *Left, metajit_node *Child) {
  return metajit_children_take(Left, Child, 1) != 0;
}

bool metajit_node_fold(metajit_node Top, const metajit_fold *How, void *Value) {
  // The values that no parent has taken yet, and then room for one more.
  std::vector<std::byte> Values;
  std::size_t Count = 0;
  auto At = [&](std::size_t Index) {
    return Values.data() + Index * How->size;
  };
  bool Succeeded = catchAll([&] {
    unwrapNode(Top).walk(
        [](Node) {},
        [&](Node N) {
          std::size_t Children = N.childCount();
          Values.resize((Count + 1) * How->size);
          std::byte *Made = At(Count);
          Count -= Children;
          proceed(How->make(How->data, wrapNode(N), At(Count), Children, Made));
          if (Children)
            std::copy_n(Made, How->size, At(Count));
          ++Count;
        });
    std::copy_n(At(0), How->size, static_cast<std::byte *>(Value));
  });
  while (!Succeeded && How->discard && Count)
    How->discard(How->data, At(--Count));
  return Succeeded;
}

static TextSink sinkOf(bool (*Write)(void *, metajit_text), void *Data) {
  return [=](std::string_view Part) { proceed(Write(Data, text(Part))); };
}

bool metajit_node_write_json(metajit_node N,
                             bool (*Write)(void *, metajit_text), void *Data) {
  return catchAll([&] { writeJson(unwrapNode(N), sinkOf(Write, Data)); });
}

bool metajit_node_write_fields(metajit_node N,
                               bool (*Write)(void *, metajit_text),
                               void *Data) {
  return catchAll([&] { writeFields(unwrapNode(N), sinkOf(Write, Data)); });
}

metajit_visitor *metajit_visitor_new(const metajit_grammar *G,
                                     const metajit_handler *Handlers,
                                     size_t Count,
                                     metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    Visitor::Handlers ByName;
    for (const metajit_handler &H : std::span(Handlers, Count)) {
      std::string_view Name = viewOf(H.name);
      if (!ByName.emplace(Name, unwrapHandler(H)).second)
        fail("there are two handlers for " + quote(Name));
    }
    return own(require(Visitor::create(*unwrap(G), std::move(ByName))));
  });
}

bool metajit_visitor_visit(const metajit_visitor *V, const metajit_tree *T) {
  return catchAll([&] { unwrap(V)->visit(*unwrap(T)); });
}

void metajit_visitor_free(metajit_visitor *V) { delete unwrap(V); }

metajit_rewriter *metajit_rewriter_new(const metajit_tree *T) {
  return catchAll([&] { return own(Rewriter(*unwrap(T))); });
}

void metajit_rewriter_free(metajit_rewriter *R) { delete unwrap(R); }

bool metajit_rewriter_replace(metajit_rewriter *R, metajit_node N,
                              metajit_text Text) {
  return catchAll([&] { unwrap(R)->replace(unwrapNode(N), unwrap(Text)); });
}

bool metajit_rewriter_insert_before(metajit_rewriter *R, metajit_node N,
                                    metajit_text Text) {
  return catchAll(
      [&] { unwrap(R)->insertBefore(unwrapNode(N), unwrap(Text)); });
}

bool metajit_rewriter_insert_after(metajit_rewriter *R, metajit_node N,
                                   metajit_text Text) {
  return catchAll([&] { unwrap(R)->insertAfter(unwrapNode(N), unwrap(Text)); });
}

metajit_buffer *metajit_rewriter_apply(const metajit_rewriter *R,
                                       const char *Name,
                                       metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return own(require(Name ? unwrap(R)->apply(Name) : unwrap(R)->apply()));
  });
}
