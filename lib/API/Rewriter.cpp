//===- Rewriter.cpp - Changing a text at its nodes ------------------------===//
//
// Offsets alone cannot order edits, as many nodes may start or end at one. So
// think of the tree as brackets in the text, with a Point beside each bracket:
//
//   (Sum (Name a) + (Name b))
//
// Text that is inserted before the Sum then comes ahead of text that is
// inserted before the `a`, though both have one offset. A replacement covers
// the points inside its node's brackets, and no other edit may be at one of
// those.
//
//===----------------------------------------------------------------------===//

#include "metajit/Rewriter.h"
#include "API/TreeData.h"

#include <algorithm>
#include <stdexcept>
#include <vector>

using namespace metajit;
using namespace metajit::detail;

namespace {
struct Point {
  std::size_t Offset;
  /// The index of the first node that starts at or after this bracket.
  std::uint32_t Next;
  /// Closing brackets come first, from the innermost, and then the opening one.
  std::int64_t Rank;
  auto operator<=>(const Point &) const = default;
};

struct Edit {
  Point From, To;
  std::string Text;
};

enum class Side : std::uint8_t { Outside, Inside };
} // namespace

// A comment is in no node's way: it opens after all the brackets at its start,
// and closes before all those at its end.

static Point openingOf(Node N, Side Where) {
  return {N.start(),
          NodeAccess::isComment(N) ? UINT32_MAX : NodeAccess::index(N),
          Where == Side::Outside ? 1 : 2};
}

static Point closingOf(Node N, Side Where) {
  std::uint32_t Index = NodeAccess::index(N);
  return {N.end(),
          NodeAccess::isComment(N) ? 0 : Index + NodeAccess::entry(N).Size,
          -2 * std::int64_t(Index) - (Where == Side::Inside)};
}

struct Rewriter::State {
  void add(Node N, Point From, Point To, std::string_view Text) {
    if (&NodeAccess::tree(N) != &Data)
      throw std::invalid_argument("the node is not of the rewriter's tree");
    Edits.push_back({From, To, std::string(Text)});
  }

  Tree Parsed;
  const TreeData &Data = NodeAccess::tree(Parsed.root());
  std::vector<Edit> Edits;
};

Rewriter::Rewriter(Tree Parsed) : Impl(new State{std::move(Parsed)}) {}
Rewriter::Rewriter(Rewriter &&) noexcept = default;
Rewriter &Rewriter::operator=(Rewriter &&) noexcept = default;
Rewriter::~Rewriter() = default;

void Rewriter::replace(Node N, std::string_view Text) {
  Impl->add(N, openingOf(N, Side::Inside), closingOf(N, Side::Inside), Text);
}

void Rewriter::insertBefore(Node N, std::string_view Text) {
  Point At = openingOf(N, Side::Outside);
  Impl->add(N, At, At, Text);
}

void Rewriter::insertAfter(Node N, std::string_view Text) {
  Point At = closingOf(N, Side::Outside);
  Impl->add(N, At, At, Text);
}

static Diagnostics refuseOverlap(const TreeData &Data, std::string_view Name,
                                 const Edit &Inner, const Edit &Outer) {
  LineIndex Lines(Data.Text, Data.Schema->Bytes);
  auto Describe = [&](const Edit &E, const char *Message, Severity Level) {
    Diagnostic D = Lines.diagnose(Name, E.From.Offset - Data.Bias,
                                  E.To.Offset - E.From.Offset, Message, Level);
    if (Data.Around)
      Data.Around->place(D, Data.Text.data() + D.Offset);
    D.Offset += Data.Bias;
    return D;
  };
  return {Describe(Inner, "this edit overlaps another", Severity::Error),
          Describe(Outer, "the other replaces this text", Severity::Note)};
}

Expected<std::string> Rewriter::apply(std::string_view Name) const {
  std::vector<const Edit *> InOrder;
  InOrder.reserve(Impl->Edits.size());
  for (const Edit &E : Impl->Edits)
    InOrder.push_back(&E);
  std::ranges::stable_sort(InOrder, {}, &Edit::From);

  const TreeData &Data = Impl->Data;
  // Of a search or a stream, it is the one match that is rewritten.
  std::string_view Old = Data.Around
                             ? Data.MatchText
                             : std::string_view(Data.Input - Data.Bias,
                                                Data.Bias + Data.Text.size());
  const std::size_t Base = Data.Bias + (Old.data() - Data.Input);
  auto InOld = [&](Point At) {
    return std::min(std::max(At.Offset, Base) - Base, Old.size());
  };
  std::string New;
  New.reserve(Old.size());
  std::size_t Copied = 0;
  const Edit *Last = nullptr;
  for (const Edit *E : InOrder) {
    if (Last && E->From < Last->To)
      return refuseOverlap(Data, Name, *E, *Last);
    New.append(Old, Copied, InOld(E->From) - Copied).append(E->Text);
    Copied = InOld(E->To);
    Last = E;
  }
  New.append(Old, Copied);
  return New;
}
