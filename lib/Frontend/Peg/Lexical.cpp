//===- Lexical.cpp - The names, literals and classes of a PEG -------------===//

#include "Frontend/Peg/Lexical.h"
#include "Frontend/Common/Characters.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <array>

using namespace metajit;
using namespace metajit::frontend;

static constexpr auto IsAsciiOfName = [] {
  std::array<bool, 256> Table{};
  for (char C = 0; C < 127; ++C)
    Table[C] = isAlnum(C) || C == '_' || C == '%';
  return Table;
}();

static bool isWideOfName(char32_t C) {
  // Neither punctuation, such as typographic quotes, nor the arrows.
  return C >= 128 && !isInvisible(C) && !(C >= 0x2000 && C <= 0x206F) &&
         !(C >= 0x2190 && C <= 0x21FF);
}

std::string_view peg::readName(Scanner &In) {
  std::uint32_t Begin = In.skipLayout();
  if (isDigit(In.peekRaw()))
    return {};
  for (;; In.takeRaw()) {
    In.takeRawWhile([](unsigned char C) { return IsAsciiOfName[C]; });
    if (!(In.peekRaw() & 0x80) || !isWideOfName(decodeUtf8(In.rest()).Value))
      break;
  }
  return In.from(Begin).text();
}

/// char := any | '\' ([fnrtv'"\[\]\\^-] | octal{1,3} | 'x' hex{1,2}
///                    | 'u' hex{4,6})
static Character readCharacter(Scanner &In) {
  std::uint32_t Begin = In.offset();
  if (!In.acceptRaw("\\"))
    return {In.takeRaw()};
  if (In.peekRaw() >= '0' && In.peekRaw() <= '7')
    return {readDigits(In, 8, 1, 3, Begin), true};
  if (In.acceptRaw("x"))
    return {readDigits(In, 16, 1, 2, Begin), true};
  if (!In.acceptRaw("u"))
    return {readNamedEscape(In, "fnrtv'\"[]\\^-", Begin)};
  // A sixth digit belongs to it only where that is still a code point.
  bool MayHaveSix = In.peekRaw() == '0' || In.rest().starts_with("10");
  return {readDigits(In, 16, 4, MayHaveSix ? 6 : 5, Begin)};
}

/// quoted := "'" char* "'" | '"' char* '"'
std::optional<std::string> peg::readLiteral(Scanner &In, bool Bytes) {
  std::uint32_t Begin = In.skipLayout();
  rejectTypographicQuote(In);
  std::string_view Quote = In.rest().substr(0, 1);
  if (Quote != "'" && Quote != "\"")
    return std::nullopt;
  In.takeRaw();
  std::string Text;
  while (!In.acceptRaw(Quote)) {
    if (In.rest().empty())
      failUnclosed(In, Begin, "literal");
    std::string_view Plain = In.takeRawWhile(
        [&](char C) { return C != Quote[0] && C != '\\' && !(C & 0x80); });
    if (Plain.empty())
      readCharacter(In).appendTo(Text, Bytes);
    Text += Plain;
  }
  return Text;
}

/// posix := '[:' '^'? name ':]'
static std::optional<CharSet> readPosixClass(Scanner &In) {
  std::uint32_t Begin = In.offset();
  if (!In.acceptRaw("[:"))
    return std::nullopt;
  bool IsNegated = In.acceptRaw("^");
  std::string_view Name = In.takeRawWhile(isLetter);
  if (Name.empty() || !In.acceptRaw(":]")) {
    In.seek(Begin);
    return std::nullopt;
  }
  std::optional<CharSet> Members = namedClass(Name);
  if (!Members)
    throw LoadError(In.from(Begin), "no class is named " + quote(Name));
  return IsNegated ? Members->complement() : Members;
}

/// class := '[' '^'? (posix | member)* ']' 'i'?
std::optional<CharSet> peg::readClass(Scanner &In, bool Bytes) {
  std::uint32_t Begin = In.skipLayout();
  if (!In.acceptRaw("["))
    return std::nullopt;
  bool IsNegated = In.acceptRaw("^");
  ClassReader Class(In, readCharacter, Bytes);
  while (!In.acceptRaw("]")) {
    if (In.rest().empty())
      failUnclosed(In, Begin, "class");
    if (std::optional<CharSet> Named = readPosixClass(In))
      Class.add(*Named);
    else
      Class.readMember();
  }
  CharSet Members = Class.finish();
  if (In.acceptRaw("i"))
    Members = Members.ignoringCase();
  return IsNegated ? Members.complement() : Members;
}
