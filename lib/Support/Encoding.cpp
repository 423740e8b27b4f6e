//===- Encoding.cpp - Telling what encoding a file is in ------------------===//

#include "Support/Encoding.h"
#include "Support/LineIndex.h"
#include "Support/Text.h"
#include "Support/Utf8.h"
#include "metajit/Decoder.h"

#include <algorithm>

using namespace metajit;

/// How much of a file a guess looks at.
constexpr std::size_t SampleSize = 1024;

static bool isAsciiText(char C) { return (C >= ' ' && C <= '~') || isSpace(C); }

std::string_view metajit::guessUtf16(std::string_view Bytes) {
  // Text in any script has its share of ASCII: spaces, digits and line ends.
  // Fewer characters than this could as well be items that end in NUL.
  constexpr std::size_t Least = 4;
  std::size_t Units = std::min(Bytes.size(), SampleSize) / 2;
  std::size_t Little = 0, Big = 0;
  for (std::size_t I = 0; I < Units; ++I) {
    char First = Bytes[2 * I], Second = Bytes[2 * I + 1];
    if (!First && !Second)
      return {};
    Little += isAsciiText(First) && !Second;
    Big += !First && isAsciiText(Second);
  }
  // In UTF-16 the NULs of ASCII all fall on one side of their units, while in
  // UTF-8 a NUL falls on odd and even offsets alike. Records of one even length
  // that end in NUL look like the former. So what is also valid UTF-8 must have
  // such a NUL in most of its units.
  auto [Few, Many] = std::minmax(Little, Big);
  if (Many < Least || Few * 8 > Many)
    return {};
  std::string_view Sample = Bytes.substr(0, SampleSize);
  bool CouldBeUtf8 = findInvalidUtf8(Sample) >= SampleSize - 3;
  if (CouldBeUtf8 ? Many * 5 <= Units * 3 : Many * 8 < Units)
    return {};
  return Little > Big ? "UTF-16LE" : "UTF-16BE";
}

std::optional<bool> metajit::isLittleEndianUtf16(std::string_view Bytes,
                                                 bool IsWhole) {
  // One unit proves little: 4E 00 is 'N' in one order, and a common Chinese
  // character in the other. But 0A 00 can only be a line end.
  constexpr int Plain = 4;
  const int Units = static_cast<int>(std::min(Bytes.size(), SampleSize) / 2);
  // How many more units are ASCII in little-endian order than in big-endian.
  int Lead = 0;
  for (int I = 0; I < Units; ++I) {
    char First = Bytes[2 * I], Second = Bytes[2 * I + 1];
    if ((First == '\n' && !Second) || (!First && Second == '\n'))
      return !Second;
    Lead += (isAsciiText(First) && !Second) - (!First && isAsciiText(Second));
    if (Lead == Plain || Lead == -Plain)
      return Lead > 0;
  }
  if (!IsWhole && Bytes.size() < SampleSize)
    return std::nullopt;
  return Lead >= 2 && 2 * Lead > Units;
}

std::optional<bool> metajit::isLittleEndianUtf32(std::string_view Bytes,
                                                 bool IsWhole) {
  if (Bytes.size() < 4)
    return IsWhole ? std::optional(false) : std::nullopt;
  auto IsCodePoint = [](char Highest, char Next) {
    return !Highest && static_cast<unsigned char>(Next) <= MaxCodePoint >> 16;
  };
  return !IsCodePoint(Bytes[0], Bytes[1]) && IsCodePoint(Bytes[3], Bytes[2]);
}

Expected<std::string> metajit::decodeGrammar(std::string Bytes,
                                             std::string_view Name) {
  auto Refuse = [Name](std::string_view Text, std::size_t Offset,
                       std::string Message) {
    return Diagnostics{
        LineIndex(Text).diagnose(Name, Offset, 1, std::move(Message))};
  };
  Decoder Reader = *Decoder::open();
  Expected<std::string_view> Text = Reader.decode(Bytes);
  if (!Text) {
    std::string_view Guess = guessUtf16(Bytes);
    return Refuse(Bytes, 0,
                  Guess.empty()
                      ? Text.error().front().Message
                      : "the grammar looks like " + std::string(Guess) +
                            " with no byte order mark; save it as "
                            "UTF-8");
  }
  std::size_t Bad = findInvalidUtf8(*Text);
  if (Bad == std::string_view::npos)
    return Text->data() == Bytes.data() ? std::move(Bytes) : std::string(*Text);

  if (!Reader.encoding().empty())
    return Refuse(*Text, Bad,
                  "the grammar is marked as " + Reader.encoding() +
                      ", but is not valid here; save it as UTF-8");
  if (Text->substr(0, SampleSize).find('\0') != std::string_view::npos)
    return Refuse(*Text, Bad,
                  "this is a binary file; a grammar is text, in UTF-8");
  return Refuse(*Text, Bad,
                "the grammar is not valid UTF-8: found " +
                    describeFound(Text->substr(Bad)) +
                    ", perhaps from a legacy encoding; save it as UTF-8");
}
