//===- SearchMemo.cpp - What earlier tries of a search found --------------===//

#include "Runtime/SearchMemo.h"

using namespace metajit;

const SearchMemo::Trace *SearchMemo::find(std::uint32_t Site,
                                          std::uint32_t Pos) const {
  std::size_t Block = Pos / BlockSize;
  for (std::uint32_t At = Block < Blocks.Size ? Blocks[Block] : 0; At;
       At = Traces[At - 1].Next)
    if (const Trace &T = Traces[At - 1]; T.Site == Site && T.Pos == Pos)
      return &T;
  return nullptr;
}

void SearchMemo::add(Trace T) {
  std::size_t Block = T.Pos / BlockSize;
  if (Block >= Blocks.Size)
    Blocks.appendZeros(Block + 1 - Blocks.Size);
  if (Traces.Size == UINT32_MAX)
    throw OverBudget();
  T.Next = Blocks[Block];
  Traces.push(T);
  Blocks[Block] = static_cast<std::uint32_t>(Traces.Size);
}

SearchMemo::RoundEnd SearchMemo::advance(std::uint32_t Site, Walk &W,
                                         RoundEnd Here) {
  // Two runs that share one position share all later ones. So it is enough to
  // leave a trace at the first position in each block, which both will have.
  if (W.Pos && W.Pos / BlockSize != Here.Pos / BlockSize) {
    if (const Trace *Met = find(Site, Here.Pos)) {
      if (RoundEnd Last = Ends[Met->WalkId - 1]; Last.Pos > Here.Pos)
        Here = Last;
    } else {
      if (!W.Id) {
        Ends.push(Here);
        W.Id = static_cast<std::uint32_t>(Ends.Size);
      }
      add({Site, Here.Pos, W.Id, 0});
    }
  }
  if (W.Id)
    Ends[W.Id - 1] = Here;
  W.Pos = Here.Pos;
  return Here;
}

bool SearchMemo::enter(std::uint32_t Site, std::uint32_t Pos) {
  if (find(Site, Pos))
    return false;
  Open.push({Site, Pos, 0, 0});
  return true;
}

void SearchMemo::closeCalls(bool Remember) {
  if (Remember)
    for (const Trace &Call : Open)
      add(Call);
  Open.Size = 0;
}
