//===- Tree.cpp - The parts of a tree that are not inline -----------------===//

#include "API/TreeData.h"
#include "Support/Text.h"

#include <algorithm>
#include <stdexcept>

using namespace metajit;
using namespace metajit::detail;

static Location locateIn(const TreeData &Data, std::size_t Offset) {
  if (Data.Around)
    return Data.Around->locate(Data.Text.data() + Offset);
  std::lock_guard Lock(Data.Indexing);
  return Data.Lines.locate(Offset);
}

Location Node::location() const { return locateIn(*View->Owner, from()); }

Location Node::endLocation() const { return locateIn(*View->Owner, to()); }

const std::uint32_t *Node::indexParents() const {
  const TreeData &Data = *View->Owner;
  std::lock_guard Lock(Data.Indexing);
  std::vector<std::uint32_t> &Parents =
      NodeAccess::isComment(*this) ? Data.CommentParents : Data.NodeParents;
  if (View->Parents.load(std::memory_order_relaxed))
    return Parents.data();
  Parents.assign(View->Size, TreeView::NoParent);
  for (std::uint32_t At = 0; At < View->Size; ++At)
    for (Node Child : Node(View, At).children())
      Parents[Child.Index] = At;
  View->Parents.store(Parents.data(), std::memory_order_release);
  return Parents.data();
}

Node::Range Node::commentsBefore() const {
  const TreeData &Data = *View->Owner;
  std::span Comments(Data.CommentView.Entries, Data.CommentView.Size);
  auto Last = static_cast<std::uint32_t>(
      std::ranges::upper_bound(Comments, from(), {}, &Entry::End) -
      Comments.begin());
  std::uint32_t First = Last;
  for (std::uint32_t At = from(); First; At = Comments[--First].Start) {
    while (At > Comments[First - 1].End && isSpace(Data.Text[At - 1]))
      --At;
    if (At != Comments[First - 1].End)
      break;
  }
  return {NodeAccess::comment(Data, First), Last};
}

static std::string describeNode(Node N) {
  Location At = N.location();
  return "the node " + quote(N.name()) + " at " + std::to_string(At.Line) +
         ':' + std::to_string(At.Column);
}

void Node::failToFind(std::string_view Field) const {
  std::vector<std::string> Known;
  for (const FieldInfo &Each : fields())
    Known.emplace_back(Each.Name);
  bool IsKnown = std::ranges::find(Known, Field) != Known.end();
  throw std::out_of_range(describeNode(*this) +
                          " has no child with the field " + quote(Field) +
                          (IsKnown ? "" : didYouMean(Field, Known)));
}

void Node::failToFind(std::size_t Position) const {
  throw std::out_of_range(describeNode(*this) + " has no child at index " +
                          std::to_string(Position));
}

Node Tree::root() const {
  if (empty())
    throw std::logic_error("the tree is empty; see RunOptions::BuildTree");
  return {View.get(), 0};
}

Node::Range Tree::comments() const {
  if (empty())
    return {};
  return {NodeAccess::comment(*View->Owner, 0), View->Owner->CommentView.Size};
}

void Tree::walk(const std::function<bool(Node)> &Enter,
                const std::function<void(Node)> &Leave) const {
  walk([&](Node N) { return !Enter || Enter(N); },
       [&](Node N) {
         if (Leave)
           Leave(N);
       });
}
