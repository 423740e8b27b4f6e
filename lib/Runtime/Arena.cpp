//===- Arena.cpp - Text that actions compute ------------------------------===//

#include "Runtime/Arena.h"

using namespace metajit;

void Arena::reset() {
  if (Chunks.empty())
    return;
  Chunks.resize(1);
  Chunks[0]->Size = Kept = 0;
  Threshold = LeastThreshold;
}

Value Arena::keep(std::string_view Text) {
  if (Text.empty())
    return Value::text("");
  if (Text.size() > UINT32_MAX)
    throw OverBudget();
  if (Chunks.empty() ||
      Chunks.back()->Capacity - Chunks.back()->Size < Text.size()) {
    Chunks.push_back(std::make_unique<Buffer<char>>(Account));
    Chunks.back()->reserveMore(std::max(ChunkSize, Text.size()));
  }
  Kept += Text.size();
  char *Copy = Chunks.back()->extend(Text.size());
  std::memcpy(Copy, Text.data(), Text.size());
  return Value::text({Copy, Text.size()});
}

void Arena::collect(
    const std::function<void(const std::function<void(Value)> &)> &VisitRoots) {
  auto Address = [](const auto &Chunk) {
    return reinterpret_cast<std::uintptr_t>(Chunk->Data);
  };
  std::ranges::sort(Chunks, {}, Address);
  std::vector<bool> Live(Chunks.size());
  VisitRoots([&](Value V) {
    if (V.Kind != ValueKind::Text)
      return;
    std::size_t After =
        std::ranges::upper_bound(Chunks, V.Bits, {}, Address) - Chunks.begin();
    if (After && V.Bits < Address(Chunks[After - 1]) + Chunks[After - 1]->Size)
      Live[After - 1] = true;
  });
  Kept = 0;
  Threshold = LeastThreshold;
  for (std::size_t I = 0; I < Chunks.size(); ++I) {
    if (Live[I])
      Threshold += Chunks[I]->Capacity;
    else
      Chunks[I].reset();
  }
  std::erase(Chunks, nullptr);
}
