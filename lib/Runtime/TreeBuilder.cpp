//===- TreeBuilder.cpp - The parse tree as it is built --------------------===//

#include "Runtime/TreeBuilder.h"

using namespace metajit;

void TreeBuilder::narrow(std::size_t First) {
  const TreeEntry *Token = &Entries[First];
  while (tag::isReference(Token->Tag))
    Token = &Aside[Token->Start];
  Entries[First] = {Entries.back().Tag, Token->Start, Token->End, 1};
  Entries.Size = First + 1;
}

/// How many entries these become once references and runs are opened.
std::size_t TreeBuilder::countOpened(std::span<const TreeEntry> Some) const {
  std::size_t Count = 0;
  for (const TreeEntry &E : Some)
    Count += tag::isReference(E.Tag) ? Aside[E.End].Size
             : tag::isLeafRun(E.Tag) ? E.End - E.Start
                                     : 1;
  return Count;
}

TreeEntry TreeBuilder::setAside(std::size_t First) {
  auto Start = static_cast<std::uint32_t>(Aside.Size);
  std::span<const TreeEntry> Made = Entries.from(First);
  if (Made.empty())
    return {tag::Reference, Start, Start, 1};
  // One more entry holds the number that they become once opened, so that
  // countOpened() need not recurse. A count that is too large is refused only
  // if these entries end up in the tree.
  auto Count = std::min<std::size_t>(countOpened(Made), UINT32_MAX);
  Aside.append(Made);
  Aside.push({.Size = static_cast<std::uint32_t>(Count)});
  if (Aside.Size > UINT32_MAX)
    throw OverBudget();
  return {tag::Reference, Start, static_cast<std::uint32_t>(Aside.Size - 1), 1};
}

void TreeBuilder::replay(const TreeEntry &Reference, std::size_t MaxCopied) {
  std::size_t Count = Reference.End - Reference.Start;
  HasReferences |= Count > MaxCopied;
  if (Count > MaxCopied)
    Entries.push(Reference);
  else
    Entries.append({Aside.Data + Reference.Start, Count});
}

void TreeBuilder::makeRoomToOpen() {
  std::size_t Count = countOpened(Entries.from(0));
  if (Count > INT32_MAX)
    throw OverBudget();
  Entries.extend(Count - Entries.Size);
}

// Replaces each reference by the entries that it stands for, in place. All the
// entries first move to the end of the room that they will take, and are copied
// back from there. A reference is opened by copying its entries into the gap
// just before the next to be read, so references among them are met in turn:
//
//   written   A(3) ref B          where ref stands for C(2) D
//   moved     _    A(3) ref B
//   opened    A    C(2) D   B     and A gets its new size, 4, at its end
//
// A subtree with no reference in it is moved whole.
void TreeBuilder::openReferences() {
  const std::size_t NumWritten = Entries.Size;
  if (!NumWritten)
    return;
  makeRoomToOpen();
  TreeEntry *All = Entries.Data;
  std::size_t Read = Entries.Size - NumWritten, Write = 0;
  std::memmove(All + Read, All, NumWritten * sizeof(TreeEntry));
  // Here a frame's First is where its node was written, and its End is where
  // the node's subtree ends among the entries to be read. Next is the next
  // reference.
  Frames.Size = 0;
  for (std::size_t Next = Read;;) {
    for (; Frames.Size && Frames.back().End == Read; --Frames.Size)
      All[Frames.back().First].Size = Write - Frames.back().First;
    if (Read == Entries.Size)
      return;
    while (Next < Entries.Size && !tag::isReference(All[Next].Tag))
      ++Next;
    const TreeEntry E = All[Read];
    if (Read == Next) {
      Next = Read = Read + 1 - (E.End - E.Start);
      std::copy(Aside.Data + E.Start, Aside.Data + E.End, All + Read);
      continue;
    }
    std::size_t Count = Read + E.Size <= Next ? E.Size : 1;
    if (Count != E.Size)
      Frames.push(
          {.End = static_cast<std::uint32_t>(Read + E.Size), .First = Write});
    std::memmove(All + Write, All + Read, Count * sizeof(TreeEntry));
    Read += Count;
    Write += Count;
  }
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
// reading, as there is room for all that will be opened. For `1 2 Sum(3)`:
//
//   read Sum(3)   it waits      1 2 _
//   read 2        write it      1 _ 2
//   read 1        write it      _ 1 2
//   Sum is done   write it      Sum(3) 1 2
void TreeBuilder::finishPostorder(bool HasLeafRuns) {
  constexpr std::uint32_t Field = TreeEntry::FieldMask;
  std::size_t Read = Entries.Size;
  if (HasLeafRuns || HasReferences)
    makeRoomToOpen();
  TreeEntry *All = Entries.Data;
  std::size_t Write = Entries.Size;
  Frames.Size = 0;
  Frame Top{0, 0, 0, SIZE_MAX, 0};
  for (;;) {
    while (Top.First == Read) {
      auto Inside =
          static_cast<std::uint32_t>(Entries.Size - Write - Top.NumFinished);
      // A node that gives way to its only child hands it its field.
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
    if (tag::isLeafRun(E.Tag)) {
      Write -= E.End - E.Start;
      fillWithLeaves(All + Write, E);
      continue;
    }
    Frames.push(Top);
    Top = {E.Tag, E.Start, E.End, Read + 1 - E.Size, Entries.Size - Write};
    if (!tag::isReference(E.Tag))
      continue;
    std::size_t Count = E.End - E.Start;
    std::copy_n(Aside.Data + E.Start, Count, All + Read);
    Read += Count;
  }
  Entries.Size -= Write;
  if (Write)
    std::memmove(All, All + Write, Entries.Size * sizeof(TreeEntry));
  std::ranges::reverse(Comments);
}
