//===- Characters.cpp - The insides of literals and classes ---------------===//

#include "Frontend/Common/Characters.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <charconv>

using namespace metajit;
using namespace metajit::frontend;

void Character::appendTo(std::string &Text, bool Bytes) const {
  if (Bytes && MayBeByte && Code < 256)
    Text += static_cast<char>(Code);
  else
    appendUtf8(Text, Code);
}

char32_t frontend::readDigits(Scanner &In, unsigned Base, unsigned Least,
                              unsigned Most, std::uint32_t Begin) {
  std::string_view Digits = In.rest().substr(0, Most);
  std::uint32_t Code = 0;
  std::size_t Count =
      std::from_chars(Digits.data(), Digits.data() + Digits.size(), Code,
                      static_cast<int>(Base))
          .ptr -
      Digits.data();
  In.seek(In.offset() + Count);
  if (Count < Least)
    throw LoadError(In.from(Begin),
                    "this escape needs " + std::to_string(Least) +
                        (Least == 1 ? " hex digit" : " hex digits"));
  if (Code > MaxCodePoint)
    throw LoadError(In.from(Begin), "there is no code point above U+10FFFF");
  return Code;
}

char32_t frontend::readNamedEscape(Scanner &In, std::string_view Allowed,
                                   std::uint32_t Begin) {
  constexpr std::string_view Letters = "fnrtv", Controls = "\f\n\r\t\v";
  char32_t C = In.takeRaw("the rest of an escape");
  if (C > 127 || Allowed.find(static_cast<char>(C)) == Allowed.npos)
    throw LoadError(In.from(Begin), "there is no escape '" +
                                        std::string(In.from(Begin).text()) +
                                        "'");
  std::size_t At = Letters.find(static_cast<char>(C));
  return At == Letters.npos ? C : Controls[At];
}

void frontend::failUnclosed(Scanner &In, std::uint32_t Begin,
                            std::string_view What) {
  In.seek(Begin + 1);
  throw LoadError(In.from(Begin),
                  "this " + std::string(What) + " is never closed");
}

void frontend::readRange(Scanner &In, Character (*Read)(Scanner &), bool Bytes,
                         CharSet &Members) {
  std::uint32_t Begin = In.offset();
  Character Low = Read(In), High = Low;
  if (In.peekRaw(1) != ']' && In.acceptRaw("-"))
    High = Read(In);
  if (Low.Code > High.Code)
    throw LoadError(In.from(Begin), "this range is reversed");
  if (Bytes && !High.MayBeByte && High.Code > 255)
    throw LoadError(In.from(Begin), "under --bytes a class matches one byte, "
                                    "so it cannot hold this character");
  Members.add(Low.Code, High.Code);
}

void frontend::rejectTypographicQuote(Scanner &In) {
  if (In.rest().empty())
    return;
  std::uint32_t Begin = In.offset();
  if (char32_t C = decodeUtf8(In.rest()).Value; C >= 0x2018 && C <= 0x201F) {
    In.takeRaw();
    throw LoadError(In.from(Begin),
                    "this is a typographic quote; write a plain ' or \"");
  }
}
