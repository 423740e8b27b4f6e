//===- Characters.cpp - The insides of literals and classes ---------------===//

#include "Frontend/Common/Characters.h"
#include "Support/Text.h"
#include "Support/Unicode.h"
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
  if (C == 'p' || C == 'P')
    throw LoadError(In.from(Begin), "a Unicode property can stand only in a "
                                    "class, as in [\\p{L}]");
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

std::optional<CharSet> frontend::namedClass(std::string_view Name) {
  // Each pair of characters is a range.
  using namespace std::string_view_literals;
  constexpr std::pair<std::string_view, std::string_view> Classes[] = {
      {"alnum", "09AZaz"},   {"alpha", "AZaz"},   {"ascii", "\0\x7F"sv},
      {"blank", "\t\t  "},   {"digit", "09"},     {"cntrl", "\0\x1F\x7F\x7F"sv},
      {"graph", "!~"},       {"lower", "az"},     {"print", " ~"},
      {"punct", "!/:@[`{~"}, {"space", "\t\r  "}, {"upper", "AZ"},
      {"word", "09AZ__az"},  {"xdigit", "09AFaf"}};
  for (auto [Known, Ranges] : Classes) {
    if (Known != Name)
      continue;
    CharSet Members;
    for (; !Ranges.empty(); Ranges.remove_prefix(2))
      Members.add(Ranges[0], Ranges[1]);
    return Members;
  }
  return std::nullopt;
}

/// property := '{' name '}'
CharSet ClassReader::readProperty(std::uint32_t Begin) {
  bool IsOpened = In.acceptRaw("{");
  std::string_view Name = In.takeRawWhile([](char C) {
    return isAlnum(C) || C == '_' || C == '-' || C == ' ' || C == '=';
  });
  if (!IsOpened || Name.empty() || !In.acceptRaw("}"))
    throw LoadError(In.from(Begin), "this escape needs the name of a Unicode "
                                    "property in braces, as in \\p{L}");
  if (Bytes)
    throw LoadError(In.from(Begin), "the input is read as bytes, so a class "
                                    "cannot hold a Unicode property");
  if (std::optional<CharSet> Members = unicode::findProperty(Name))
    return *Members;
  std::string_view Value = Name.substr(Name.find('=') + 1);
  throw LoadError(In.from(Begin),
                  "Unicode " + std::string(unicode::version()) +
                      " has no general category, script or binary property " +
                      quote(Name) +
                      (unicode::findProperty(Value)
                           ? "; did you mean " + quote(Value) + "?"
                           : didYouMean(Value, unicode::propertyNames())));
}

/// set := '\' ([dwsDWS] | [pP] property)
std::optional<CharSet> ClassReader::readSet() {
  std::uint32_t Begin = In.offset();
  char Letter = In.peekRaw(1), Lower = toLower(Letter);
  if (In.peekRaw() != '\\' ||
      std::string_view("dwsp").find(Lower) == std::string_view::npos)
    return std::nullopt;
  In.seek(Begin + 2);
  CharSet Members = Lower == 'p'   ? readProperty(Begin)
                    : Lower == 'd' ? *namedClass("digit")
                    : Lower == 'w' ? *namedClass("word")
                                   : *namedClass("space");
  return isUpper(Letter) ? Members.complement() : Members;
}

/// member := set | char ('-' char)?
void ClassReader::readMember() {
  if (std::optional<CharSet> Set = readSet())
    return add(*Set);
  std::uint32_t Begin = In.offset();
  Character Low = Read(In), High = Low;
  if (In.peekRaw(1) != ']' && In.acceptRaw("-")) {
    if (readSet())
      throw LoadError(In.from(Begin), "a range must end in one character; "
                                      "write '\\-' for a hyphen");
    High = Read(In);
  }
  if (Low.Code > High.Code)
    throw LoadError(In.from(Begin), "this range is reversed");
  if (Bytes && !High.MayBeByte && High.Code > 255)
    throw LoadError(In.from(Begin), "the input is read as bytes, so a class "
                                    "cannot hold this character");
  Ranges.push_back({Low.Code, High.Code});
}

CharSet ClassReader::finish() {
  add(CharSet(std::move(Ranges)));
  return Sets;
}

static bool namesProperty(std::string_view Class) {
  for (std::size_t At = 0; At + 1 < Class.size(); ++At)
    if (Class[At] == '\\' && toLower(Class[++At]) == 'p')
      return true;
  return false;
}

ir::ExprRef frontend::lowerClass(ir::Builder &B, const CharSet &Chars,
                                 SourceRange Written) {
  std::string_view Text = Written.text();
  return B.character(Chars, namesProperty(Text) ? printable(Text) : "");
}

ir::ExprRef frontend::foldedLiteral(ir::Builder &B, std::string_view Text,
                                    bool IgnoreCase) {
  // "né!"i becomes "n"i [Éé] "!".
  ir::ExprList Parts;
  std::size_t Done = 0;
  for (std::size_t At = 0; IgnoreCase && !B.M.Bytes && At < Text.size();) {
    DecodedChar C = decodeUtf8(Text.substr(At));
    CharSet Itself{{C.Value, C.Value}};
    if (CharSet Variants = C.Size > 1 ? unicode::caseVariants(C.Value) : Itself;
        Variants != Itself) {
      Parts.push_back(B.literal(Text.substr(Done, At - Done), IgnoreCase));
      Parts.push_back(B.character(std::move(Variants)));
      Done = At + C.Size;
    }
    At += C.Size;
  }
  Parts.push_back(B.literal(Text.substr(Done), IgnoreCase));
  // To messages it is still one literal.
  return Done ? B.label(quote(Text), B.quiet(B.sequence(Parts))) : Parts[0];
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
