//===- Ropes.cpp - Texts that join in constant time -----------------------===//

#include "Classic/Paired/Ropes.h"

using namespace metajit;
using namespace metajit::paired;

std::uint32_t Ropes::newChunk() {
  std::uint32_t New = Free;
  if (New) {
    Free = Chunks[New].Next;
  } else {
    if (Chunks.Size > UINT32_MAX)
      throw OverBudget();
    // The lowest numbers stand for the sizes of tiny ropes.
    Chunks.extend(Chunks.Size ? 1 : Rope::MaxTiny + 2);
    New = Chunks.Size - 1;
  }
  Chunks[New].Next = Chunks[New].Size = 0;
  return New;
}

Rope Ropes::inChunks(Rope Text) {
  if (!Text.isTiny())
    return Text;
  std::uint32_t New = newChunk();
  Chunks[New].Size = Text.Head;
  for (unsigned I = 0; I < Rope::MaxTiny; ++I)
    Chunks[New].Text[I] = static_cast<char>(Text.Tail >> 8 * I);
  return {New, New};
}

Rope Ropes::append(Rope To, std::string_view Text) {
  if (To.Head + Text.size() <= Rope::MaxTiny) {
    for (unsigned char Byte : Text)
      To.Tail |= std::uint32_t(Byte) << 8 * To.Head++;
    return To;
  }
  To = inChunks(To);
  for (char Byte : Text) {
    if (!Chunks[To.Tail].room()) {
      std::uint32_t New = newChunk();
      To.Tail = Chunks[To.Tail].Next = New;
    }
    Chunk &Last = Chunks[To.Tail];
    Last.Text[Last.Size++] = Byte;
  }
  return To;
}

Rope Ropes::splice(Rope Left, Rope Right) {
  if (!Right.Head)
    return Left;
  if (std::uint64_t(Left.Head) + Right.Head <= Rope::MaxTiny)
    return {Left.Head + Right.Head, Left.Tail | Right.Tail << 8 * Left.Head};
  Left = inChunks(Left);
  Right = inChunks(Right);
  Chunk &Before = Chunks[Left.Tail], &After = Chunks[Right.Head];
  if (After.Size > Before.room()) {
    Before.Next = Right.Head;
  } else {
    std::memcpy(Before.Text + Before.Size, After.Text, After.Size);
    Before.Size += After.Size;
    Before.Next = After.Next;
    After.Next = Free;
    Free = Right.Head;
  }
  return {Left.Head, Before.Next ? Right.Tail : Left.Tail};
}

void Ropes::copy(Rope From, Buffer<char> &Out) {
  From = inChunks(From);
  for (std::uint32_t At = From.Head; At; At = Chunks[At].Next)
    Out.append({Chunks[At].Text, Chunks[At].Size});
}
