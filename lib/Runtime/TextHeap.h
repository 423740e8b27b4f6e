//===- TextHeap.h - Computed text, and its collection -----------*- C++ -*-===//
//
// A Value is only a view, so text that an action computes needs an owner. That
// is the Arena. A loop may compute far more text than it keeps, so now and then
// the blocks that no value points into are freed. Nothing moves.
//
// The roots are all the values that can be read again: those on stacks and in
// slots, those that the trail or a memo may put back, and the operands of the
// running operation. Only an allocation collects, so a text that an operation
// has just made is safe until it makes the next.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TEXTHEAP_H
#define METAJIT_TEXTHEAP_H

#include "Runtime/Arena.h"
#include "Runtime/Memo.h"

#include <span>
#include <string>
#include <string_view>

namespace metajit {

class TextHeap {
public:
  TextHeap(Budget &Memory, Store &Data, const Memo &Memos,
           const Buffer<Value> &Operands)
      : Blocks(Memory), Memory(Memory), Data(Data), Memos(Memos),
        Operands(Operands) {
    Data.Texts = &Blocks;
  }
  void reset(const Thresholds &Sizes) {
    Blocks.reset(Sizes.MinGarbage);
    MinGrowing = std::max(Sizes.MinGrowingText, 1U);
  }

  /// Room for a text, which is not empty, and for Arena::Slack after it.
  std::span<char> allocate(std::size_t Size) {
    if (Blocks.wantsCollection(0)) [[unlikely]]
      collect();
    return Blocks.allocate(Size);
  }
  /// A copy of \p Text.
  Value keep(std::string_view Text);
  /// The texts of \p Parts joined. The longest grows in place if it can.
  Value join(std::span<const Value> Parts);
  /// An empty string to build a text in, before it is kept.
  std::string &scratch() { return Scratch.erase(); }
  /// The texts that were allocated last.
  std::string_view recent() const { return Blocks.recent(); }

private:
  /// Does nothing unless enough has been allocated to pay for it.
  void collect();

  Arena Blocks;
  Budget &Memory;
  Store &Data;
  const Memo &Memos;
  const Buffer<Value> &Operands;
  std::uint32_t MinGrowing = 1;
  std::string Scratch;
};

} // namespace metajit

#endif
