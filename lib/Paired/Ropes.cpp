//===- Ropes.cpp - Texts that join in constant time -----------------------===//

#include "Paired/Ropes.h"

using namespace metajit;
using namespace metajit::paired;

void Ropes::addChunk(Rope &To) {
  std::uint32_t New = Free;
  if (New) {
    Free = Chunks[New].Next;
  } else {
    if (Chunks.Size > UINT32_MAX)
      throw OverBudget();
    Chunks.extend(Chunks.Size ? 1 : 2);
    New = Chunks.Size - 1;
  }
  Chunks[New].Next = Chunks[New].Size = 0;
  (To.Head ? Chunks[To.Tail].Next : To.Head) = New;
  To.Tail = New;
}

void Ropes::append(Rope &To, std::string_view Text) {
  while (!Text.empty()) {
    if (!To.Head || !Chunks[To.Tail].room())
      addChunk(To);
    Chunk &Last = Chunks[To.Tail];
    std::size_t Count = std::min(Text.size(), Last.room());
    Last.add(Text.data(), Count);
    Text.remove_prefix(Count);
  }
}

void Ropes::join(Rope &To, Rope More) {
  Chunk &Left = Chunks[To.Tail], &Right = Chunks[More.Head];
  if (Right.Size > Left.room()) {
    Left.Next = More.Head;
  } else {
    Left.add(Right.Text, Right.Size);
    Left.Next = Right.Next;
    Right.Next = Free;
    Free = More.Head;
  }
  if (Left.Next)
    To.Tail = More.Tail;
}

void Ropes::copy(Rope From, Buffer<char> &Out) const {
  for (std::uint32_t At = From.Head; At; At = Chunks[At].Next)
    Out.append({Chunks[At].Text, Chunks[At].Size});
}
