//===- CharSet.h - Sets of code points and of bytes -------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_CHARSET_H
#define METAJIT_SUPPORT_CHARSET_H

#include <array>
#include <bit>
#include <bitset>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace metajit {

/// What may stand at a position: any of the 256 bytes, or the end of the input.
using ByteSet = std::bitset<257>;
constexpr unsigned EndOfInput = 256;
/// How that is laid out, for what its own operators do slowly.
using ByteSetWords = std::array<std::uint64_t, sizeof(ByteSet) / 8>;

/// The bytes from \p Low to \p High, both included.
inline ByteSet byteRange(unsigned Low, unsigned High) {
  ByteSetWords Words{};
  for (unsigned At = Low / 64; At <= High / 64; ++At)
    Words[At] = ~0ULL;
  Words[Low / 64] &= ~0ULL << Low % 64;
  Words[High / 64] &= ~0ULL >> (63 - High % 64);
  return std::bit_cast<ByteSet>(Words);
}
inline ByteSet anything() { return ~ByteSet(); }
inline bool isSubset(const ByteSet &A, const ByteSet &B) {
  return (A & ~B).none();
}

/// Calls \p Visit for each member of \p Bytes, in order.
template <typename Function> void forEachByte(ByteSet Bytes, Function &&Visit) {
  const auto Words = std::bit_cast<ByteSetWords>(Bytes);
  for (unsigned At = 0; At < Words.size(); ++At)
    for (std::uint64_t Word = Words[At]; Word; Word &= Word - 1)
      Visit(64 * At + static_cast<unsigned>(std::countr_zero(Word)));
}

/// A set of code points, or of bytes where the input has no encoding. Copies
/// share their ranges, as a Unicode property has hundreds.
class CharSet {
public:
  struct Range {
    char32_t Low, High;
    bool operator==(const Range &) const = default;
  };

  CharSet() = default;
  /// The ranges may come in any order, and may overlap.
  explicit CharSet(std::vector<Range> Ranges);
  CharSet(std::initializer_list<Range> Ranges)
      : CharSet(std::vector<Range>(Ranges)) {}
  /// The characters of the ASCII text \p Members.
  static CharSet of(std::string_view Members);
  /// The bytes of \p Bytes, as numbers.
  static CharSet of(const ByteSet &Bytes);
  static CharSet all();

  /// These take time for all the ranges: build a large set with the
  /// constructor.
  void add(char32_t Low, char32_t High) { add({{Low, High}}); }
  void add(const CharSet &Other);
  CharSet complement() const;
  CharSet without(const CharSet &Other) const;
  /// With both cases of each ASCII letter that it holds.
  CharSet ignoringCase() const;

  bool contains(char32_t C) const { return contains({C, C}); }
  /// Whether it holds all of \p Wanted.
  bool contains(Range Wanted) const;
  bool empty() const { return !Shared; }
  /// Sorted, and neither overlapping nor touching.
  std::span<const Range> ranges() const {
    return Shared ? std::span(*Shared) : std::span<const Range>();
  }
  bool operator==(const CharSet &Other) const;
  std::size_t hash() const;

  /// Its members below 256, taken as bytes.
  ByteSet asBytes() const;
  /// The bytes that the UTF-8 forms of its members start with.
  ByteSet leadBytes() const;
  /// As a class of the `.ms` notation.
  std::string str() const;

private:
  /// Null if it is empty.
  std::shared_ptr<const std::vector<Range>> Shared;
};

} // namespace metajit

#endif
