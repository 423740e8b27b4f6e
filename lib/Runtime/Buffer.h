//===- Buffer.h - Arrays that count against the memory limit ----*- C++ -*-===//

#ifndef METAJIT_RUNTIME_BUFFER_H
#define METAJIT_RUNTIME_BUFFER_H

#include "Support/Memory.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

namespace metajit {

/// Thrown when a run would hold more than its limit.
struct OverBudget {};

/// The memory that one Machine holds.
struct Budget {
  std::size_t Used = 0, Limit = SIZE_MAX;

  void charge(std::size_t Bytes) {
    if (Bytes > available())
      throw OverBudget();
    Used += Bytes;
  }
  void refund(std::size_t Bytes) { Used -= Bytes; }
  std::size_t available() const { return Limit - std::min(Used, Limit); }
};

/// As memcpy, but with no call for the length of a usual name or number.
inline void copyBytes(char *To, std::string_view Text) {
  const std::size_t Size = Text.size();
  auto CopyEnds = [&](std::size_t Width) {
    std::memcpy(To, Text.data(), Width);
    std::memcpy(To + Size - Width, Text.data() + Size - Width, Width);
  };
  if (Size >= 4 && Size <= 8) {
    CopyEnds(4);
  } else if (Size > 8 && Size <= 16) {
    CopyEnds(8);
  } else if (Size > 16) {
    std::memcpy(To, Text.data(), Size);
  } else if (Size) {
    CopyEnds(1);
    To[Size / 2] = Text[Size / 2];
  }
}

/// A growing array with a layout that generated code can rely on. Setting Size
/// truncates it.
template <typename T> struct Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

  T *Data = nullptr;
  std::size_t Size = 0, Capacity = 0;
  Budget *Account;

  explicit Buffer(Budget &Account) : Account(&Account) {}
  Buffer(const Buffer &) = delete;
  Buffer &operator=(const Buffer &) = delete;
  ~Buffer() { release(); }

  T &operator[](std::size_t I) const { return Data[I]; }
  T &back() const { return Data[Size - 1]; }
  T *begin() const { return Data; }
  T *end() const { return Data + Size; }
  std::span<T> from(std::size_t I) const { return {Data + I, Size - I}; }

  void reserveMore(std::size_t Count) {
    if (Count > Capacity - Size) [[unlikely]]
      grow(Count);
  }
  /// Adds \p Count elements with no values yet, and returns the first.
  T *extend(std::size_t Count) {
    reserveMore(Count);
    Size += Count;
    return Data + (Size - Count);
  }
  void push(T Element) { *extend(1) = Element; }
  /// \p Elements must not lie in this buffer.
  void append(std::span<const T> Elements) {
    if (!Elements.empty())
      std::memcpy(extend(Elements.size()), Elements.data(),
                  Elements.size_bytes());
  }
  void appendZeros(std::size_t Count) {
    if (Count)
      std::memset(static_cast<void *>(extend(Count)), 0, Count * sizeof(T));
  }

  /// Exchanges contents, and what the two accounts are charged for them.
  void swap(Buffer &Other) {
    std::size_t Difference = (Other.Capacity - Capacity) * sizeof(T);
    Account->Used += Difference;
    Other.Account->Used -= Difference;
    std::swap(Data, Other.Data);
    std::swap(Size, Other.Size);
    std::swap(Capacity, Other.Capacity);
  }

  void release() {
    Account->refund(Capacity * sizeof(T));
    freeBlock(Data, Capacity * sizeof(T));
    Data = nullptr;
    Size = Capacity = 0;
  }

private:
  [[gnu::noinline]] void grow(std::size_t Count) {
    // Double, but near the limit take less, so that all of it can be used.
    std::size_t Needed = Count - (Capacity - Size);
    std::size_t More = std::max(
        Needed, std::min(std::max<std::size_t>(Capacity, 256 / sizeof(T)),
                         Account->available() / sizeof(T) / 2));
    Account->charge(More * sizeof(T));
    void *Moved =
        growBlock(Data, Capacity * sizeof(T), (Capacity + More) * sizeof(T));
    if (!Moved) {
      Account->refund(More * sizeof(T));
      throw std::bad_alloc();
    }
    Data = static_cast<T *>(Moved);
    Capacity += More;
  }
};

} // namespace metajit

#endif
