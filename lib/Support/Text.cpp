//===- Text.cpp - ASCII tests, and users' text in messages ----------------===//

#include "Support/Text.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <cstdio>
#include <vector>

using namespace metajit;

std::string metajit::toUpper(std::string_view Text) {
  std::string Out(Text);
  for (char &C : Out)
    C = toUpper(C);
  return Out;
}

std::string metajit::toLower(std::string_view Text) {
  std::string Out(Text);
  for (char &C : Out)
    C = toLower(C);
  return Out;
}

bool metajit::isInvisible(char32_t C) {
  static constexpr char32_t Ranges[][2] = {
      {0, 0x1F},        {0x7F, 0xA0},     {0xAD, 0xAD},      {0x34F, 0x34F},
      {0x61C, 0x61C},   {0x1680, 0x1680}, {0x180E, 0x180E},  {0x2000, 0x200F},
      {0x2028, 0x202F}, {0x205F, 0x206F}, {0x3000, 0x3000},  {0x3164, 0x3164},
      {0xFEFF, 0xFEFF}, {0xFFF9, 0xFFFB}, {0xE0000, 0xE007F}};
  return std::ranges::any_of(
      Ranges, [C](const auto &R) { return C >= R[0] && C <= R[1]; });
}

static std::string formatHex(const char *Format, char32_t Value) {
  char Buffer[16];
  std::snprintf(Buffer, sizeof Buffer, Format, static_cast<unsigned>(Value));
  return Buffer;
}

std::string metajit::codePointName(char32_t C) {
  return formatHex("U+%04X", C);
}

std::string metajit::printable(std::string_view Text) {
  auto Plain =
      std::ranges::find_if(Text, [](char C) { return C < ' ' || C > '~'; });
  std::string Out(Text.begin(), Plain);
  Text.remove_prefix(Out.size());
  while (!Text.empty()) {
    DecodedChar C = decodeUtf8(Text);
    if (!C.Valid)
      Out += formatHex("<%02X>", C.Value);
    else if (isInvisible(C.Value))
      Out += '<' + codePointName(C.Value) + '>';
    else
      Out += Text.substr(0, C.Size);
    Text.remove_prefix(C.Size);
  }
  return Out;
}

std::size_t metajit::startOfSpace(std::string_view Text, std::size_t Offset) {
  while (Offset && isSpace(Text[Offset - 1]))
    --Offset;
  return Offset;
}

std::string metajit::quote(std::string_view Text) {
  constexpr std::size_t MaxCharacters = 60;
  std::string_view Start = Text.substr(0, MaxCharacters);
  char Quote = Start.find('\'') != Start.npos && Start.find('"') == Start.npos
                   ? '"'
                   : '\'';
  std::string Out(1, Quote);
  for (unsigned Count = 0; !Text.empty() && Count < MaxCharacters; ++Count) {
    if (Text[0] >= ' ' && Text[0] <= '~') {
      Out += Text[0];
      Text.remove_prefix(1);
      continue;
    }
    std::string_view C = Text.substr(0, decodeUtf8(Text).Size);
    Out += C == "\n"   ? "\\n"
           : C == "\r" ? "\\r"
           : C == "\t" ? "\\t"
                       : printable(C);
    Text.remove_prefix(C.size());
  }
  return Out + (Text.empty() ? "" : "...") + Quote;
}

std::string_view metajit::firstWord(std::string_view Rest) {
  constexpr std::size_t MaxSize = 100;
  std::size_t Size = 0;
  while (Size < std::min(Rest.size(), MaxSize)) {
    DecodedChar C = decodeUtf8(Rest.substr(Size));
    // Beyond ASCII, all but the blocks of signs and symbols count as letters.
    bool InWord = C.Value < 0x80
                      ? isWordByte(Rest[Size])
                      : C.Valid && C.Value >= 0xC0 && C.Value != 0xD7 &&
                            C.Value != 0xF7 && C.Value < 0x2000 &&
                            !isInvisible(C.Value);
    if (!InWord)
      return Rest.substr(0, Size ? Size : C.Size);
    Size += C.Size;
  }
  return Rest.substr(0, Size);
}

std::string metajit::describeFound(std::string_view Rest) {
  if (Rest.empty())
    return "end of input";
  if (isLineEnd(Rest[0]))
    return "end of line";
  DecodedChar C = decodeUtf8(Rest);
  if (!C.Valid)
    return formatHex("byte 0x%02X", C.Value);
  if (C.Value == 0xA0)
    return "U+00A0 (a no-break space; type a plain space)";
  if (isInvisible(C.Value))
    return codePointName(C.Value);
  if (C.Value >= 0x2018 && C.Value <= 0x201F)
    return quote(Rest.substr(0, C.Size)) +
           " (a typographic quote; type a straight one)";
  return quote(firstWord(Rest));
}

std::string metajit::joinAlternatives(std::span<const std::string> Items) {
  std::string Out;
  for (std::size_t I = 0; I < Items.size(); ++I) {
    if (I)
      Out += I + 1 == Items.size() ? " or " : ", ";
    Out += Items[I];
  }
  return Out;
}

std::string metajit::joinExpected(std::vector<std::string> Names) {
  constexpr std::size_t MaxListed = 20;
  if (std::size_t Count = Names.size(); Count > MaxListed + 1) {
    Names.resize(MaxListed);
    Names.push_back("one of " + std::to_string(Count - MaxListed) + " more");
  }
  return joinAlternatives(Names);
}

/// Edit distance, where a swap of neighbours is one edit and case is free.
static std::size_t editDistance(std::string_view A, std::string_view B) {
  std::vector<std::size_t> Older(B.size() + 1), Old(Older), Row(Older);
  for (std::size_t I = 0; I <= A.size(); ++I) {
    for (std::size_t J = 0; J <= B.size(); ++J) {
      if (!I || !J) {
        Row[J] = I + J;
        continue;
      }
      bool Differs = toLower(A[I - 1]) != toLower(B[J - 1]);
      Row[J] = std::min({Old[J] + 1, Row[J - 1] + 1, Old[J - 1] + Differs});
      if (I > 1 && J > 1 && toLower(A[I - 1]) == toLower(B[J - 2]) &&
          toLower(A[I - 2]) == toLower(B[J - 1]))
        Row[J] = std::min(Row[J], Older[J - 2] + 1);
    }
    Older.swap(Old);
    Old.swap(Row);
  }
  return Old[B.size()];
}

std::optional<std::size_t> metajit::countTypos(std::string_view Typed,
                                               std::string_view Meant) {
  // The comparison is quadratic, and nobody mistypes a name this long.
  constexpr std::size_t MaxSize = 64;
  std::size_t Most = (Typed.size() + 1) / 3;
  auto [Short, Long] = std::minmax({Typed.size(), Meant.size()});
  if (Long > MaxSize || Long - Short > Most || Typed == Meant)
    return std::nullopt;
  std::size_t Distance = editDistance(Typed, Meant);
  return Distance <= Most ? std::optional(Distance) : std::nullopt;
}

std::string metajit::didYouMean(std::string_view Name,
                                std::span<const std::string> Candidates) {
  const std::string *Best = nullptr;
  std::size_t Fewest = SIZE_MAX;
  for (const std::string &Candidate : Candidates)
    if (auto Typos = countTypos(Name, Candidate); Typos && *Typos < Fewest) {
      Fewest = *Typos;
      Best = &Candidate;
    }
  return Best ? "; did you mean " + quote(*Best) + "?" : "";
}

void metajit::appendJsonEscaped(std::string &Out, std::string_view Text) {
  for (char C : Text) {
    if (needsJsonEscape(C))
      Out += JsonEscape(C).text();
    else
      Out += C;
  }
}
