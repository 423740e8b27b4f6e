//===- Value.cpp - What stacks and variables hold -------------------------===//

#include "Runtime/Value.h"
#include "Runtime/ShortText.h"
#include "Support/Text.h"

#include <algorithm>
#include <charconv>

using namespace metajit;

Value Value::constant(std::string_view Text) {
  Spelling Room;
  std::optional<std::int64_t> N = text(Text).toInteger();
  return N && number(*N).spell(Room) == Text ? number(*N) : text(Text);
}

std::size_t Value::spellNumber(char *To) const {
  char *At = To;
  if (Kind != ValueKind::Number) {
    *At++ = Kind == ValueKind::Label ? 'L' : 'T';
    *At++ = '_';
  }
  if (HasShortNumbers && Bits <= MaxShortNumber)
    return At - To + spellShortNumber(static_cast<std::uint32_t>(Bits), At);
  return std::to_chars(At, To + sizeof(Spelling), integer()).ptr - To;
}

bool Value::isNumeral() const {
  if (Kind != ValueKind::Text)
    return Kind == ValueKind::Number;
  std::string_view Digits = view().substr(view().starts_with('-'));
  return !Digits.empty() &&
         std::ranges::all_of(Digits, [](char C) { return isDigit(C); });
}

bool Value::parseInteger(std::string_view Text, std::int64_t &N) {
  const char *End = Text.data() + Text.size();
  auto [Stop, Error] = std::from_chars(Text.data(), End, N);
  return Error == std::errc() && Stop == End;
}
