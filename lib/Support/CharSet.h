//===- CharSet.h - Sets of code points and of bytes -------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_CHARSET_H
#define METAJIT_SUPPORT_CHARSET_H

#include <bit>
#include <bitset>
#include <initializer_list>
#include <string>
#include <vector>

namespace metajit {

/// What may stand at a position: any of the 256 bytes, or the end of the input.
using ByteSet = std::bitset<257>;
constexpr unsigned EndOfInput = 256;

/// The bytes from \p Low to \p High, both included.
ByteSet byteRange(unsigned Low, unsigned High);
inline ByteSet anything() { return ~ByteSet(); }
inline bool isSubset(const ByteSet &A, const ByteSet &B) {
  return (A & ~B).none();
}

/// Calls \p Visit for each member of \p Bytes, in order.
template <typename Function> void forEachByte(ByteSet Bytes, Function &&Visit) {
  for (unsigned Base = 0; Bytes.any(); Base += 64, Bytes >>= 64)
    for (auto Word = (Bytes & ByteSet(~0ULL)).to_ullong(); Word;
         Word &= Word - 1)
      Visit(Base + static_cast<unsigned>(std::countr_zero(Word)));
}

/// A set of code points, or of bytes where the input has no encoding.
class CharSet {
public:
  struct Range {
    char32_t Low, High;
    bool operator==(const Range &) const = default;
  };

  CharSet() = default;
  CharSet(std::initializer_list<Range> Ranges);
  /// The characters of the ASCII text \p Members.
  static CharSet of(std::string_view Members);
  /// The bytes of \p Bytes, as numbers.
  static CharSet of(const ByteSet &Bytes);
  static CharSet all();

  void add(char32_t Low, char32_t High);
  void add(const CharSet &Other);
  CharSet complement() const;
  CharSet without(const CharSet &Other) const;
  /// With both cases of each ASCII letter that it holds.
  CharSet ignoringCase() const;

  bool contains(char32_t C) const;
  bool empty() const { return Ranges.empty(); }
  /// Sorted, and neither overlapping nor touching.
  const std::vector<Range> &ranges() const { return Ranges; }
  bool operator==(const CharSet &) const = default;

  /// Its members below 256, taken as bytes.
  ByteSet asBytes() const;
  /// The bytes that the UTF-8 forms of its members start with.
  ByteSet leadBytes() const;
  /// As a class of the `.ms` notation.
  std::string str() const;

private:
  std::vector<Range> Ranges;
};

} // namespace metajit

#endif
