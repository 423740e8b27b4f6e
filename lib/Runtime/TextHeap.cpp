//===- TextHeap.cpp - Computed text, and its collection -------------------===//

#include "Runtime/TextHeap.h"
#include "Runtime/CoreOperations.h"

#include <algorithm>

using namespace metajit;

void TextHeap::collect() {
  std::size_t NumRoots = Data.Slots.Size + Data.Trail.Size +
                         Data.Segments.Size + Memos.numValues();
  for (const Buffer<Value> &Held : Data.Stacks)
    NumRoots += Held.Size;
  if (Blocks.wantsCollection(NumRoots))
    Blocks.collect([this](const std::function<void(Value)> &Visit) {
      for (const Buffer<Value> &Held : Data.Stacks)
        std::ranges::for_each(Held, Visit);
      std::ranges::for_each(Data.Slots, Visit);
      std::ranges::for_each(Data.Segments, Visit);
      std::ranges::for_each(Operands, Visit);
      std::ranges::for_each(Data.Trail, Visit, &Change::Held);
      Memos.forEachValue(Visit);
    });
}

Value TextHeap::keep(std::string_view Text) {
  if (Text.empty())
    return Value::text("");
  std::span<char> Copy = allocate(Text.size());
  copyBytes(Copy.data(), Text);
  return Value::text({Copy.data(), Copy.size()});
}

Value TextHeap::join(std::span<const Value> Parts) {
  // Refuse before making what could not be kept.
  std::size_t Size = 0;
  for (Value V : Parts)
    Size += V.Kind == ValueKind::Text ? V.Size : sizeof(Value::Spelling);
  auto Longest = std::ranges::max_element(Parts, {}, &Value::Size);
  if (Size - Longest->Size > Memory.available() || Size >= UINT32_MAX)
    throw OverBudget();
  if (Longest->Size < MinGrowing)
    return keep(ops::appendText(scratch(), Parts));

  collect();
  std::size_t Split =
      ops::appendText(scratch(), {Parts.begin(), Longest}).size();
  std::string_view Ends = ops::appendText(Scratch, {Longest + 1, Parts.end()});
  auto [Joined, InUse] =
      Blocks.extend(Ends.substr(0, Split), Longest->view(), Ends.substr(Split));
  if (InUse.Size)
    Data.logExtension(InUse);
  return Joined;
}
