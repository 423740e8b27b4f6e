//===- ArrayRef.h - Lists that need no allocation ---------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_ARRAYREF_H
#define METAJIT_SUPPORT_ARRAYREF_H

#include <algorithm>
#include <initializer_list>
#include <memory>
#include <span>
#include <vector>

namespace metajit {

/// A span of constants that can also be written as a list in braces, and be
/// compared. Such a list lasts only to the end of its statement.
template <typename T> class ArrayRef : public std::span<const T> {
public:
  using std::span<const T>::span;
  constexpr ArrayRef() = default;
  constexpr ArrayRef(std::span<const T> All) : std::span<const T>(All) {}
  constexpr ArrayRef(std::initializer_list<T> All)
      : std::span<const T>(All.begin(), All.size()) {}

  std::vector<T> vec() const { return {this->begin(), this->end()}; }
  friend bool operator==(ArrayRef A, ArrayRef B) {
    return std::ranges::equal(A, B);
  }
};

/// Room for so many values, which is on the stack if they are few.
template <typename T> class ShortList : public std::span<T> {
public:
  explicit ShortList(std::size_t Count) {
    if (Count > std::size(Few))
      Many = std::make_unique<T[]>(Count);
    std::span<T>::operator=({Many ? Many.get() : Few, Count});
  }
  ShortList(const ShortList &) = delete;
  ShortList &operator=(const ShortList &) = delete;

private:
  T Few[8];
  std::unique_ptr<T[]> Many;
};

} // namespace metajit

template <typename T>
// NOLINTNEXTLINE(readability-identifier-naming): the name is the standard's.
inline constexpr bool std::ranges::enable_borrowed_range<metajit::ArrayRef<T>> =
    true;

#endif
