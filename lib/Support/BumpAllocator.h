//===- BumpAllocator.h - Many small objects that die together ---*- C++ -*-===//

#ifndef METAJIT_SUPPORT_BUMPALLOCATOR_H
#define METAJIT_SUPPORT_BUMPALLOCATOR_H

#include "Support/ArrayRef.h"

#include <memory>
#include <string_view>

namespace metajit {

/// Holds objects side by side and at fixed addresses, and destroys none of
/// them. std::pmr::monotonic_buffer_resource does the same, but takes a virtual
/// call for each, and doubles its slabs, which wastes up to half of the memory.
class BumpAllocator {
public:
  /// Room for \p Count objects, which are not yet constructed.
  template <typename T> T *allocate(std::size_t Count = 1) {
    static_assert(alignof(T) <= sizeof(Word));
    // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer.
    std::size_t Size = (Count * sizeof(T) + sizeof(Word) - 1) / sizeof(Word);
    if (Size > Free.size()) [[unlikely]]
      addSlab(Size);
    void *Place = Free.data();
    Free = Free.subspan(Size);
    return static_cast<T *>(Place);
  }

  /// These give a copy that lasts as long as the allocator.
  template <typename T> T &keep(const T &One) {
    static_assert(std::is_trivially_destructible_v<T>);
    return *std::construct_at(allocate<T>(), One);
  }
  template <typename T> ArrayRef<T> keepAll(std::span<const T> All) {
    static_assert(std::is_trivially_destructible_v<T>);
    T *Copy = allocate<T>(All.size());
    // Most lists are too short to repay a call of memcpy.
    for (std::size_t I = 0; I < All.size(); ++I)
      std::construct_at(Copy + I, All[I]);
    return {Copy, All.size()};
  }
  std::string_view keepText(std::string_view Text) {
    if (Text.empty())
      return "";
    char *Copy = allocate<char>(Text.size());
    return {Copy, Text.copy(Copy, Text.size())};
  }

private:
  struct alignas(8) Word {
    std::byte Bytes[8];
  };

  [[gnu::noinline]] void addSlab(std::size_t Least) {
    // They grow from 1 kB to 32 kB.
    std::size_t Size = std::max(
        Least, std::size_t(128) << std::min<std::size_t>(Slabs.size(), 5));
    Slabs.push_back(std::make_unique_for_overwrite<Word[]>(Size));
    Free = {Slabs.back().get(), Size};
  }

  std::vector<std::unique_ptr<Word[]>> Slabs;
  std::span<Word> Free;
};

} // namespace metajit

#endif
