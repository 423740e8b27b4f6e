//===- Ropes.h - Texts that join in constant time ---------------*- C++ -*-===//

#ifndef METAJIT_PAIRED_ROPES_H
#define METAJIT_PAIRED_ROPES_H

#include "Runtime/Buffer.h"

#include <string_view>

namespace metajit::paired {

/// A list of chunks in a Ropes; 0 is no chunk.
struct Rope {
  std::uint32_t Head = 0, Tail = 0;
};

/// Joining two ropes merges the chunks at the seam if they fit in one. So it
/// copies at most one chunk, and chunks are half full on average.
class Ropes {
public:
  explicit Ropes(Budget &Account) : Chunks(Account) {}

  void append(Rope &To, std::string_view Text);
  /// Uses up \p More.
  void append(Rope &To, Rope More) {
    if (!To.Head)
      To = More;
    else if (More.Head)
      join(To, More);
  }
  void copy(Rope From, Buffer<char> &Out) const;

private:
  struct Chunk {
    std::uint32_t Next, Size;
    char Text[56];

    std::size_t room() const { return sizeof(Text) - Size; }
    void add(const char *More, std::size_t Count) {
      // Most tokens are too short to be worth a call.
      if (Count == 1)
        Text[Size] = *More;
      else
        std::memcpy(Text + Size, More, Count);
      Size += Count;
    }
  };

  void join(Rope &To, Rope More);
  void addChunk(Rope &To);

  Buffer<Chunk> Chunks;
  std::uint32_t Free = 0;
};

} // namespace metajit::paired

#endif
