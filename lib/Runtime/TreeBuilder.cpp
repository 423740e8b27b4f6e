//===- TreeBuilder.cpp - The parse tree as it is built --------------------===//

#include "Runtime/TreeBuilder.h"

using namespace metajit;

static bool isReference(std::uint32_t Tag) {
  return (Tag & tag::LeafRun) == tag::Reference;
}

static bool isLeafRun(std::uint32_t Tag) {
  return (Tag & tag::LeafRun) == tag::LeafRun;
}

void TreeBuilder::narrow(std::size_t First) {
  const TreeEntry *Token = &Entries[First];
  while (isReference(Token->Tag))
    Token = &Aside[Token->Start];
  Entries[First] = {Entries.back().Tag, Token->Start, Token->End, 1};
  Entries.Size = First + 1;
}

TreeEntry TreeBuilder::setAside(std::size_t First) {
  auto Start = static_cast<std::uint32_t>(Aside.Size);
  Aside.append(Entries.from(First));
  if (Aside.Size > UINT32_MAX)
    throw OverBudget();
  return {tag::Reference, Start, static_cast<std::uint32_t>(Aside.Size), 1};
}

void TreeBuilder::replay(const TreeEntry &Reference, std::size_t MaxCopied) {
  std::size_t Count = Reference.End - Reference.Start;
  if (Count > MaxCopied)
    Entries.push(Reference);
  else
    Entries.append({Aside.Data + Reference.Start, Count});
}

/// Opens a gap of at least \p Count entries before the last \p NumFinished.
static void widenGap(Buffer<TreeEntry> &Entries, std::size_t Count,
                     std::size_t NumFinished) {
  // Growing in proportion keeps the cost of all such moves linear.
  Count += NumFinished / 2;
  if (Entries.Size + Count > INT32_MAX)
    throw OverBudget();
  TreeEntry *Finished = Entries.extend(Count) - NumFinished;
  std::memmove(Finished + Count, Finished, NumFinished * sizeof(TreeEntry));
}

static void fillWithLeaves(TreeEntry *To, const TreeEntry &Run) {
  using Vector = std::uint32_t __attribute__((vector_size(sizeof(TreeEntry))));
  Vector Leaf = {(Run.Tag & ~tag::LeafRun) | TreeEntry::Leaf, Run.Start,
                 Run.Start + 1, 1};
  for (TreeEntry *End = To + (Run.End - Run.Start); To != End; ++To) {
    std::memcpy(To, &Leaf, sizeof(Leaf));
    Leaf += Vector{0, 1, 1, 0};
  }
}

// Read backwards, postorder gives a parent before its children, and those from
// right to left. Preorder is written backwards too, so a parent waits in a
// Frame until its leftmost child is done. The writing never overtakes the
// reading, unless a reference or a run is opened, which first makes room.
void TreeBuilder::finish(bool HasLeafRuns) {
  constexpr std::uint32_t Field = TreeEntry::FieldMask;
  std::size_t Read = Entries.Size;
  if (HasLeafRuns) {
    std::size_t Extra = 0;
    for (const TreeEntry &E : Entries)
      Extra += isLeafRun(E.Tag) ? E.End - E.Start - 1 : 0;
    widenGap(Entries, Extra, 0);
  }
  TreeEntry *All = Entries.Data;
  std::size_t Write = Entries.Size;
  // Each entry that waits in a frame has left a place free for itself.
  auto MakeRoom = [&](std::size_t Count) {
    if (std::size_t Needed = Read + Count + Frames.Size; Needed > Write) {
      std::size_t NumFinished = Entries.Size - Write;
      widenGap(Entries, Needed - Write, NumFinished);
      All = Entries.Data;
      Write = Entries.Size - NumFinished;
    }
  };
  Frames.Size = 0;
  Frame Top{0, 0, 0, SIZE_MAX, 0};
  for (;;) {
    while (Top.First == Read) {
      auto Inside =
          static_cast<std::uint32_t>(Entries.Size - Write - Top.NumFinished);
      if (Top.Tag & tag::Collapsible && Inside && All[Write].Size == Inside)
        All[Write].Tag = (All[Write].Tag & ~Field) | (Top.Tag & Field);
      else if (!(Top.Tag & tag::Siblings))
        All[--Write] = {Top.Tag & ~tag::Collapsible, Top.Start, Top.End,
                        Inside + 1};
      Top = Frames[--Frames.Size];
    }
    if (!Read)
      break;

    TreeEntry E = All[--Read];
    if (Top.Tag & tag::Siblings && !(E.Tag & Field))
      E.Tag |= Top.Tag & Field;
    if (E.Size == 1 && !(E.Tag & tag::Irregular)) {
      All[--Write] = {E.Tag & ~tag::Collapsible, E.Start, E.End, 1};
      continue;
    }
    if (E.Tag & tag::Comment) {
      Comments.push({E.Tag & ~(tag::Comment | Field), E.Start, E.End, 1});
      continue;
    }
    if (isLeafRun(E.Tag)) {
      MakeRoom(E.End - E.Start);
      Write -= E.End - E.Start;
      fillWithLeaves(All + Write, E);
      continue;
    }
    Frames.push(Top);
    Top = {E.Tag, E.Start, E.End, Read + 1 - E.Size, Entries.Size - Write};
    if (!isReference(E.Tag))
      continue;
    std::size_t Count = E.End - E.Start;
    MakeRoom(Count);
    std::copy_n(Aside.Data + E.Start, Count, All + Read);
    Read += Count;
  }
  Entries.Size -= Write;
  if (Write)
    std::memmove(All, All + Write, Entries.Size * sizeof(TreeEntry));
  std::ranges::reverse(Comments);
}
