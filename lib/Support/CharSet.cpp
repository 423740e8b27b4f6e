//===- CharSet.cpp - Sets of code points and of bytes ---------------------===//

#include "Support/CharSet.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <cstdio>

using namespace metajit;

ByteSet metajit::byteRange(unsigned Low, unsigned High) {
  return anything() >> (EndOfInput - (High - Low)) << Low;
}

CharSet::CharSet(std::initializer_list<Range> Ranges) {
  for (Range R : Ranges)
    add(R.Low, R.High);
}

CharSet CharSet::of(std::string_view Members) {
  CharSet Set;
  for (unsigned char C : Members)
    Set.add(C, C);
  return Set;
}

CharSet CharSet::of(const ByteSet &Bytes) {
  CharSet Set;
  for (char32_t Low = 0; Low < 256; ++Low) {
    if (!Bytes[Low])
      continue;
    char32_t High = Low;
    while (High < 255 && Bytes[High + 1])
      ++High;
    Set.Ranges.push_back({Low, High});
    Low = High;
  }
  return Set;
}

CharSet CharSet::all() { return {{0, MaxCodePoint}}; }

void CharSet::add(char32_t Low, char32_t High) {
  auto First = std::ranges::partition_point(
      Ranges, [Low](Range R) { return R.High + 1 < Low; });
  auto Last = First;
  for (; Last != Ranges.end() && Last->Low <= High + 1; ++Last) {
    Low = std::min(Low, Last->Low);
    High = std::max(High, Last->High);
  }
  Ranges.insert(Ranges.erase(First, Last), {Low, High});
}

void CharSet::add(const CharSet &Other) {
  for (Range R : Other.Ranges)
    add(R.Low, R.High);
}

CharSet CharSet::complement() const {
  CharSet Set;
  char32_t Next = 0;
  for (Range R : Ranges) {
    if (R.Low > Next)
      Set.Ranges.push_back({Next, R.Low - 1});
    Next = R.High + 1;
  }
  if (Next <= MaxCodePoint)
    Set.Ranges.push_back({Next, MaxCodePoint});
  return Set;
}

CharSet CharSet::without(const CharSet &Other) const {
  CharSet Outside = complement();
  Outside.add(Other);
  return Outside.complement();
}

CharSet CharSet::ignoringCase() const {
  CharSet Set = *this;
  for (char32_t Upper = 'A'; Upper <= 'Z'; ++Upper)
    if (char32_t Lower = Upper + 32; contains(Upper) || contains(Lower))
      Set.add({{Upper, Upper}, {Lower, Lower}});
  return Set;
}

bool CharSet::contains(char32_t C) const {
  auto At =
      std::ranges::partition_point(Ranges, [C](Range R) { return R.High < C; });
  return At != Ranges.end() && At->Low <= C;
}

ByteSet CharSet::asBytes() const {
  ByteSet Bytes;
  for (Range R : Ranges)
    if (R.Low < 256)
      Bytes |= byteRange(R.Low, std::min<char32_t>(R.High, 255));
  return Bytes;
}

ByteSet CharSet::leadBytes() const {
  auto Lead = [](char32_t C) {
    std::string Encoded;
    appendUtf8(Encoded, C);
    return static_cast<unsigned char>(Encoded[0]);
  };
  ByteSet Bytes;
  for (Range R : Ranges)
    Bytes |= byteRange(Lead(R.Low), Lead(R.High));
  return Bytes & ~byteRange(0x80, 0xC1);
}

static void appendMember(std::string &Out, char32_t C) {
  constexpr std::string_view Raw = "\n\r\t\\]-^", Escaped = "nrt\\]-^";
  char Buffer[16];
  if (std::size_t At = C < 128 ? Raw.find(char(C)) : Raw.npos; At != Raw.npos) {
    (Out += '\\') += Escaped[At];
  } else if ((C > 126 && C < 256) || (C >= 0xD800 && C < 0xF900) ||
             isInvisible(C)) {
    std::snprintf(Buffer, sizeof Buffer, C < 256 ? "\\x%02X" : "\\u{%X}",
                  static_cast<unsigned>(C));
    Out += Buffer;
  } else {
    appendUtf8(Out, C);
  }
}

std::string CharSet::str() const {
  bool Negated = contains(MaxCodePoint);
  const CharSet Shown = Negated ? complement() : *this;
  std::string Out = Negated ? "[^" : "[";
  for (Range R : Shown.Ranges) {
    appendMember(Out, R.Low);
    if (R.High > R.Low + 1)
      Out += '-';
    if (R.High > R.Low)
      appendMember(Out, R.High);
  }
  return Out + ']';
}
