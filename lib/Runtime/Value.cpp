//===- Value.cpp - What stacks and variables hold -------------------------===//

#include "Runtime/Value.h"
#include "Support/Text.h"

#include <algorithm>
#include <charconv>

using namespace metajit;

Value Value::constant(std::string_view Text) {
  Spelling Room;
  std::optional<std::int64_t> N = text(Text).toInteger();
  return N && number(*N).spell(Room) == Text ? number(*N) : text(Text);
}

std::string_view Value::spellNumber(Spelling &Room) const {
  char *At = Room.data();
  if (Kind != ValueKind::Number) {
    *At++ = Kind == ValueKind::Label ? 'L' : 'T';
    *At++ = '_';
  }
  return {Room.data(),
          std::to_chars(At, Room.data() + Room.size(), integer()).ptr};
}

bool Value::isNumeral() const {
  if (Kind != ValueKind::Text)
    return Kind == ValueKind::Number;
  std::string_view Digits = view().substr(view().starts_with('-'));
  return !Digits.empty() &&
         std::ranges::all_of(Digits, [](char C) { return isDigit(C); });
}

std::optional<std::int64_t> Value::toInteger() const {
  if (Kind == ValueKind::Number)
    return integer();
  if (Kind != ValueKind::Text)
    return std::nullopt;
  std::int64_t N;
  const char *End = view().data() + Size;
  auto [Stop, Error] = std::from_chars(view().data(), End, N);
  if (Error != std::errc() || Stop != End)
    return std::nullopt;
  return N;
}

bool metajit::haveSameText(Value A, Value B) {
  if (A.Kind != ValueKind::Text && B.Kind != ValueKind::Text)
    return A.Kind == B.Kind && A.Bits == B.Bits;
  Value::Spelling RoomA, RoomB;
  return A.spell(RoomA) == B.spell(RoomB);
}
