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

bool Value::parseInteger(std::string_view Text, std::int64_t &N) {
  // So few digits cannot overflow.
  constexpr std::size_t MaxSafeDigits = 18;
  if (!Text.empty() && Text.size() <= MaxSafeDigits && Text[0] != '-') {
    std::uint64_t Sum = 0;
    bool IsNumeral = true;
    for (char C : Text) {
      IsNumeral &= isDigit(C);
      Sum = Sum * 10 + (C - '0');
    }
    N = static_cast<std::int64_t>(Sum);
    return IsNumeral;
  }
  const char *End = Text.data() + Text.size();
  auto [Stop, Error] = std::from_chars(Text.data(), End, N);
  return Error == std::errc() && Stop == End;
}
