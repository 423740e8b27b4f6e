//===- Ropes.h - Texts that join in constant time ---------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_PAIRED_ROPES_H
#define METAJIT_CLASSIC_PAIRED_ROPES_H

#include "Runtime/Buffer.h"

#include <string_view>

namespace metajit::paired {

/// A text, as the first and last of a list of chunks in a Ropes. Most texts are
/// tiny, and need no chunk: then Head is their size, and Tail holds their bytes
/// from its low end.
struct Rope {
  static constexpr std::uint32_t MaxTiny = 4;
  std::uint32_t Head = 0, Tail = 0;

  bool isTiny() const { return Head <= MaxTiny; }
};

/// Joining two ropes merges the chunks at the seam if they fit in one. So it
/// copies at most one chunk, and chunks are half full on average.
class Ropes {
public:
  explicit Ropes(Budget &Account) : Chunks(Account) {}

  // These use up the ropes that they are given.
  Rope append(Rope To, std::string_view Text);
  Rope join(Rope Left, Rope Right) {
    return Left.Head ? splice(Left, Right) : Right;
  }
  void copy(Rope From, Buffer<char> &Out);

private:
  struct Chunk {
    /// 0 after the last.
    std::uint32_t Next, Size;
    char Text[56];

    std::size_t room() const { return sizeof(Text) - Size; }
  };

  std::uint32_t newChunk();
  Rope inChunks(Rope Text);
  Rope splice(Rope Left, Rope Right);

  Buffer<Chunk> Chunks;
  std::uint32_t Free = 0;
};

} // namespace metajit::paired

#endif
