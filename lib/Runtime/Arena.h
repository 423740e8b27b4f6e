//===- Arena.h - Text that actions compute ----------------------*- C++ -*-===//
//
// Values are views, so a text that is built up in a loop, as by
// `.INSERT(T, T, *)`, would be copied in each round, and under an open choice
// the trail would keep every copy. A long text therefore gets a block of its
// own with room at both ends, and grows in place. Its earlier values are views
// of the same bytes:
//
//   block   . . . a b c d e . . .
//   T was         -----
//   T is          ---------
//
// Only a value that reaches the edge of what its block has in use may grow
// there, or it would overwrite a longer one. Backing up moves that edge back.
//
// Short texts are packed into shared blocks. TextHeap.h says when any block is
// freed.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_ARENA_H
#define METAJIT_RUNTIME_ARENA_H

#include "Runtime/Buffer.h"
#include "Runtime/ShortText.h"
#include "Runtime/Value.h"

#include <functional>
#include <map>

namespace metajit {

/// Holds text at fixed addresses until it is reset or collected.
class Arena {
public:
  explicit Arena(Budget &Account) : Account(Account) {}
  /// Nothing is collected until \p MinGarbage bytes have been kept.
  void reset(std::size_t MinGarbage);
  /// So many bytes after what allocate() gives may be written and read.
  static constexpr std::size_t Slack = sizeof(ShortText);
  /// The texts that were allocated last.
  std::string_view recent() const {
    return Shared ? std::string_view(Shared->Bytes.Data, Shared->Bytes.Size)
                  : "";
  }
  std::span<char> allocate(std::size_t Size) {
    if (!Shared || Shared->Bytes.Capacity - Shared->Bytes.Size < Size + Slack)
        [[unlikely]]
      addShared(Size);
    Kept += Size;
    return {Shared->Bytes.extend(Size), Size};
  }

  struct Extended {
    Value Text;
    /// If it grew in place, what its block had in use before; or else empty.
    Value InUse;
  };
  /// The three joined, with no copy of \p Middle where it can grow in place.
  Extended extend(std::string_view Prefix, std::string_view Middle,
                  std::string_view Suffix);
  /// Gives back the bytes that an extension took. No value may still hold them.
  void retract(Value InUse);

  /// Whether more has been allocated since the last collection than survived
  /// that, and enough to pay for visiting \p NumRoots values. The time for all
  /// collections is so linear in what is allocated.
  bool wantsCollection(std::size_t NumRoots) const {
    return Kept > Threshold && Kept > NumRoots * sizeof(Value);
  }
  /// Frees the blocks that no value points into. \p VisitRoots must pass every
  /// live value to the function that it is given.
  void collect(const std::function<void(const std::function<void(Value)> &)>
                   &VisitRoots);

private:
  struct Block {
    explicit Block(Budget &Account) : Bytes(Account) {}
    /// Those from First to Bytes.Size are in use.
    Buffer<char> Bytes;
    std::size_t First = 0;
    /// It holds one text that may grow, and not many short ones.
    bool IsOwned = false;
    bool IsLive = false;
  };
  Block &addBlock(std::size_t Capacity);
  void addShared(std::size_t Size);
  /// The block that \p Text points into, or null.
  Block *blockOf(const char *Text);

  Budget &Account;
  /// By their addresses.
  std::map<const char *, Block> Blocks;
  /// Where allocate() puts the next text.
  Block *Shared = nullptr;
  /// Bytes since the last collection, and how many make the next one due.
  std::size_t Kept = 0, Threshold = 0, LeastThreshold = 0;
};

} // namespace metajit

#endif
