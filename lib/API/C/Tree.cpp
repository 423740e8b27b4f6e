//===- Tree.cpp - Trees and visitors, for C -------------------------------===//

#include "API/C/Bridge.h"
#include "Support/Text.h"

#include <bit>

using namespace metajit;
using namespace metajit::c;

namespace {
/// A Node, padded to the size that C knows on any target.
struct alignas(16) Padded {
  Node Held;
};
struct Cursor {
  alignas(16) Node::Iterator Next, End;
};
} // namespace

static Node unwrapNode(metajit_node N) { return std::bit_cast<Padded>(N).Held; }
static metajit_node wrapNode(Node N) {
  return std::bit_cast<metajit_node>(Padded{N});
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

bool metajit_tree_walk(const metajit_tree *T, const metajit_handler *H) {
  return guard([&] {
    auto [Enter, Leave] = unwrapHandler(*H);
    unwrap(T)->walk(Enter, Leave);
  });
}

metajit_text metajit_node_name(metajit_node N) {
  return text(unwrapNode(N).name());
}

metajit_text metajit_node_text(metajit_node N) {
  return text(unwrapNode(N).text());
}

size_t metajit_node_start(metajit_node N) { return unwrapNode(N).start(); }

size_t metajit_node_end(metajit_node N) { return unwrapNode(N).end(); }

bool metajit_node_location(metajit_node N, size_t *Line, size_t *Column) {
  return locate(unwrapNode(N), Line, Column);
}

bool metajit_node_is_leaf(metajit_node N) { return unwrapNode(N).isLeaf(); }

metajit_children metajit_node_children(metajit_node N) {
  Node::Range All = unwrapNode(N).children();
  return std::bit_cast<metajit_children>(Cursor{All.begin(), All.end()});
}

bool metajit_children_next(metajit_children *Left, metajit_node *Child) {
  auto At = std::bit_cast<Cursor>(*Left);
  if (At.Next == At.End)
    return false;
  *Child = wrapNode(*At.Next++);
  *Left = std::bit_cast<metajit_children>(At);
  return true;
}

metajit_visitor *metajit_visitor_new(const metajit_grammar *G,
                                     const metajit_handler *Handlers,
                                     size_t Count,
                                     metajit_diagnostics **Errors) {
  return guard(Errors, [&] {
    Visitor::Handlers ByName;
    for (const metajit_handler &H : std::span(Handlers, Count)) {
      std::string_view Name = unwrap(metajit_string(H.name));
      if (!ByName.emplace(Name, unwrapHandler(H)).second)
        fail("there are two handlers for " + quote(Name));
    }
    return own(require(Visitor::create(*unwrap(G), std::move(ByName))));
  });
}

bool metajit_visitor_visit(const metajit_visitor *V, const metajit_tree *T) {
  return guard([&] { unwrap(V)->visit(*unwrap(T)); });
}

void metajit_visitor_free(metajit_visitor *V) { delete unwrap(V); }
