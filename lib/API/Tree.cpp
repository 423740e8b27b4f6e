//===- Tree.cpp - Walking a parse tree ------------------------------------===//

#include "API/ResultImpl.h"

#include <stdexcept>

using namespace metajit;

std::string_view Node::name() const {
  return (*Data->Names)[Data->Entries[Index].Tag & TreeEntry::NameMask];
}

std::size_t Node::start() const {
  return Data->Bias + std::min(Data->Entries[Index].Start, Limit);
}

std::size_t Node::end() const {
  return Data->Bias + std::min(Data->Entries[Index].End, Limit);
}

std::string_view Node::text() const {
  return Data->Input.substr(start() - Data->Bias, end() - start());
}

Location Node::location() const {
  std::lock_guard Lock(Data->Locating);
  return Data->Lines.locate(start() - Data->Bias);
}

bool Node::isLeaf() const { return Data->Entries[Index].Tag & TreeEntry::Leaf; }

std::uint32_t Node::next() const { return Index + Data->Entries[Index].Size; }

Node::Range Node::children() const {
  std::uint32_t End = std::min(Data->Entries[Index].End, Limit);
  Range All;
  All.First = Iterator({Data, Index + 1, End});
  All.Last = Iterator({Data, next(), End});
  return All;
}

std::size_t Tree::size() const { return Data ? Data->Entries.Size : 0; }

Node Tree::root() const {
  if (empty())
    throw std::logic_error("the tree is empty; see RunOptions::BuildTree");
  return {Data.get(), 0, UINT32_MAX};
}

void Tree::walk(const std::function<bool(Node)> &Enter,
                const std::function<void(Node)> &Leave) const {
  std::vector<Node> Open;
  for (std::uint32_t At = 0; At < size() || !Open.empty();) {
    if (!Open.empty() && Open.back().next() == At) {
      if (Leave)
        Leave(Open.back());
      Open.pop_back();
      continue;
    }
    Node Next = Open.empty() ? root() : *Open.back().children().begin();
    Next.Index = At;
    At = !Enter || Enter(Next) ? At + 1 : Next.next();
    Open.push_back(Next);
  }
}
