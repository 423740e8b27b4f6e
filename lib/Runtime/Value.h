//===- Value.h - What stacks and variables hold -----------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_VALUE_H
#define METAJIT_RUNTIME_VALUE_H

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>

namespace metajit {

enum class ValueKind : std::uint32_t {
  /// First, so that zeroed memory holds the number 0.
  Number,
  Text,
  /// Generated names, spelled `L_n` and `T_n`.
  Label,
  Temporary,
  /// Belongs to the run's Extension, as LISP's data does.
  Foreign,
  /// Stands on a stack for many pushes that a memo replayed. Only Store sees
  /// it.
  Segment
};

/// Text that is not copied, and numbers that are spelled only when written.
/// Text points into the input, the grammar or the run's arena.
struct Value {
  std::uint64_t Bits;
  std::uint32_t Size;
  ValueKind Kind;

  static Value number(std::int64_t N, ValueKind Kind = ValueKind::Number) {
    return {static_cast<std::uint64_t>(N), 0, Kind};
  }
  /// Mirrored by Emitter::emitCapture.
  static Value text(std::string_view Text) {
    // Native code loads the size and the kind as one word, which is slow if
    // they were just stored as two.
    constexpr int Low = std::endian::native == std::endian::little ? 0 : 32;
    std::uint64_t Size = static_cast<std::uint32_t>(Text.size());
    return std::bit_cast<Value>(std::array<std::uint64_t, 2>{
        reinterpret_cast<std::uintptr_t>(Text.data()),
        Size << Low | std::uint64_t(ValueKind::Text) << (32 - Low)});
  }
  /// A number if \p Text is how that number is spelled, and otherwise text.
  static Value constant(std::string_view Text);

  std::int64_t integer() const { return static_cast<std::int64_t>(Bits); }
  std::string_view view() const {
    return {reinterpret_cast<const char *>(Bits), Size};
  }

  using Spelling = std::array<char, 24>;
  /// Its text, which may lie in \p Room.
  std::string_view spell(Spelling &Room) const {
    return Kind == ValueKind::Text
               ? view()
               : std::string_view(Room.data(), spellNumber(Room.data()));
  }
  /// Spells a number or a generated name at \p To, which has the room of a
  /// Spelling. Returns the length.
  std::size_t spellNumber(char *To) const;
  /// Whether it is digits with an optional minus, of any length.
  bool isNumeral() const;
  /// Nothing if it is no numeral, or does not fit.
  std::optional<std::int64_t> toInteger() const {
    std::int64_t N = integer();
    if (Kind != ValueKind::Number &&
        (Kind != ValueKind::Text || !parseInteger(view(), N)))
      return std::nullopt;
    return N;
  }

private:
  static bool parseInteger(std::string_view Text, std::int64_t &N);
};

inline bool haveSameText(const Value &A, const Value &B) {
  if (A.Kind != ValueKind::Text && B.Kind != ValueKind::Text)
    return A.Kind == B.Kind && A.Bits == B.Bits;
  Value::Spelling RoomA, RoomB;
  return A.spell(RoomA) == B.spell(RoomB);
}

} // namespace metajit

#endif
