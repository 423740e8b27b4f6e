//===- TreeBuilder.cpp - The parse tree as it is built --------------------===//

#include "Runtime/TreeBuilder.h"

using namespace metajit;

/// The first real entry that \p E stands for.
static const TreeEntry *resolve(const TreeEntry *E,
                                const Buffer<TreeEntry> &Aside) {
  while (E->Tag & TreeEntry::Reference)
    E = &Aside[E->Start];
  return E;
}

void TreeBuilder::narrow(std::size_t Index) {
  TreeEntry &Leaf = Entries[Index];
  if (Entries.Size > Index + 1) {
    const TreeEntry *Token = resolve(&Leaf + 1, Aside);
    Leaf.Start = Token->Start;
    Leaf.End = Token->End;
  }
  Leaf.Size = 1;
  Entries.Size = Index + 1;
}

TreeEntry TreeBuilder::setAside(std::size_t Mark) {
  auto Start = static_cast<std::uint32_t>(Aside.Size);
  Aside.append(Entries.from(Mark));
  if (Aside.Size > UINT32_MAX)
    throw OverBudget();
  return {TreeEntry::Reference, Start, static_cast<std::uint32_t>(Aside.Size),
          1};
}

void TreeBuilder::replay(const TreeEntry &Reference) {
  constexpr std::size_t MaxCopied = 16;
  std::size_t Count = Reference.End - Reference.Start;
  HasReferences |= Count > MaxCopied;
  if (Count > MaxCopied)
    Entries.push(Reference);
  else
    Entries.append({Aside.Data + Reference.Start, Count});
}

static std::size_t countWraps(const TreeEntry *Group) {
  std::size_t Count = 0;
  for (const TreeEntry *E = Group + 1; E < Group + Group->Size; E += E->Size)
    Count += (E->Tag & TreeEntry::Wrap) != 0;
  return Count;
}

/// Whether a chain of only children leads from \p E to a group with a Wrap.
static bool isWrapped(const TreeEntry *E, const Buffer<TreeEntry> &Aside) {
  while (E->Size > 1 && E[1].Size == E->Size - 1) {
    E = resolve(E + 1, Aside);
    if (!(E->Tag & TreeEntry::Group))
      return false;
    if (countWraps(E))
      return true;
  }
  return false;
}

void TreeBuilder::finish() {
  Done.Size = Frames.Size = 0;
  Done.reserveMore(Entries.Size + Aside.Size);
  Frames.push({Entries.begin(), Entries.end(), 0, false});
  auto SizeFrom = [&](std::size_t Node) {
    return static_cast<std::uint32_t>(Done.Size - Node);
  };

  while (Frames.Size) {
    Frame &Top = Frames.back();
    if (Top.Next == Top.End) {
      if (Top.SetsSize)
        Done[Top.Node].Size = SizeFrom(Top.Node);
      --Frames.Size;
      continue;
    }
    const TreeEntry *E = Top.Next;
    Top.Next += E->Size;
    if (E->Tag & TreeEntry::Reference) {
      Frames.push({Aside.Data + E->Start, Aside.Data + E->End, 0, false});
    } else if (E->Tag & TreeEntry::Wrap) {
      TreeEntry &Node = Done[Top.Node];
      Node = {E->Tag & TreeEntry::NameMask, Node.Start,
              std::max(Node.Start, E->End), SizeFrom(Top.Node)};
      --Top.Node;
    } else if (E->Tag & TreeEntry::Group) {
      for (std::size_t I = countWraps(E); I; --I)
        Done.push(*E);
      Frames.push({E + 1, E + E->Size, Done.Size - 1, false});
    } else if (E->Tag & TreeEntry::Fallback && isWrapped(E, Aside)) {
      Frames.push({E + 1, E + E->Size, 0, false});
    } else if (std::all_of(E + 1, E + std::min(E->Size, 16U),
                           [](const TreeEntry &Inner) {
                             return !(Inner.Tag & TreeEntry::Unfinished);
                           }) &&
               E->Size <= 16) {
      // Most subtrees are small and plain.
      Done.append({E, E->Size});
      Done[Done.Size - E->Size].Tag &= ~TreeEntry::Fallback;
    } else {
      Done.push({E->Tag & ~TreeEntry::Fallback, E->Start, E->End, 1});
      Frames.push({E + 1, E + E->Size, Done.Size - 1, true});
    }
  }
  Entries.swap(Done);
}
