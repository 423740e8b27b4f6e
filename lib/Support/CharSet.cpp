//===- CharSet.cpp - Sets of code points and of bytes ---------------------===//

#include "Support/CharSet.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <array>
#include <cstdio>

using namespace metajit;

CharSet::CharSet(std::vector<Range> Ranges) {
  if (Ranges.empty())
    return;
  if (!std::ranges::is_sorted(Ranges, {}, &Range::Low))
    std::ranges::sort(Ranges, {}, &Range::Low);
  auto Last = Ranges.begin();
  for (Range R : Ranges) {
    if (R.Low <= Last->High + 1)
      Last->High = std::max(Last->High, R.High);
    else
      *++Last = R;
  }
  Ranges.erase(Last + 1, Ranges.end());
  Shared = std::make_shared<const std::vector<Range>>(std::move(Ranges));
}

CharSet CharSet::of(std::string_view Members) {
  std::vector<Range> Ranges;
  for (unsigned char C : Members)
    Ranges.push_back({C, C});
  return CharSet(std::move(Ranges));
}

CharSet CharSet::of(const ByteSet &Bytes) {
  std::vector<Range> Ranges;
  for (char32_t Low = 0; Low < 256; ++Low) {
    if (!Bytes[Low])
      continue;
    char32_t High = Low;
    while (High < 255 && Bytes[High + 1])
      ++High;
    Ranges.push_back({Low, High});
    Low = High;
  }
  return CharSet(std::move(Ranges));
}

CharSet CharSet::all() { return {{0, MaxCodePoint}}; }

void CharSet::add(const CharSet &Other) {
  if (empty() || Other.empty()) {
    Shared = empty() ? Other.Shared : Shared;
    return;
  }
  std::vector<Range> Both(ranges().size() + Other.ranges().size());
  std::ranges::merge(ranges(), Other.ranges(), Both.begin(), {}, &Range::Low,
                     &Range::Low);
  *this = CharSet(std::move(Both));
}

CharSet CharSet::complement() const { return all().without(*this); }

CharSet CharSet::without(const CharSet &Other) const {
  if (Other.empty())
    return *this;
  std::vector<Range> Kept;
  Kept.reserve(ranges().size() + Other.ranges().size());
  std::span Holes = Other.ranges();
  for (Range R : ranges()) {
    for (; !Holes.empty() && Holes[0].Low <= R.High; Holes = Holes.subspan(1)) {
      if (Holes[0].Low > R.Low)
        Kept.push_back({R.Low, Holes[0].Low - 1});
      R.Low = std::max<char32_t>(R.Low, Holes[0].High + 1);
      // This hole may reach into the next range too.
      if (Holes[0].High >= R.High)
        break;
    }
    if (R.Low <= R.High)
      Kept.push_back(R);
  }
  return CharSet(std::move(Kept));
}

CharSet CharSet::ignoringCase() const {
  std::vector<Range> Ranges(ranges().begin(), ranges().end());
  for (char32_t Upper = 'A'; Upper <= 'Z'; ++Upper)
    if (char32_t Lower = Upper + 32; contains(Upper) || contains(Lower))
      Ranges.insert(Ranges.end(), {{Upper, Upper}, {Lower, Lower}});
  return CharSet(std::move(Ranges));
}

bool CharSet::contains(Range Wanted) const {
  std::span Ranges = ranges();
  auto At = std::ranges::lower_bound(Ranges, Wanted.High, {}, &Range::High);
  return At != Ranges.end() && At->Low <= Wanted.Low;
}

bool CharSet::operator==(const CharSet &Other) const {
  return Shared == Other.Shared || std::ranges::equal(ranges(), Other.ranges());
}

std::size_t CharSet::hash() const {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char *>(ranges().data()), ranges().size_bytes()});
}

ByteSet CharSet::asBytes() const {
  ByteSet Bytes;
  for (Range R : ranges()) {
    if (R.Low > 255)
      break;
    Bytes |= byteRange(R.Low, std::min<char32_t>(R.High, 255));
  }
  return Bytes;
}

static unsigned leadByte(char32_t C) {
  return C < 0x80      ? C
         : C < 0x800   ? 0xC0 | C >> 6
         : C < 0x10000 ? 0xE0 | C >> 12
                       : 0xF0 | C >> 18;
}

ByteSet CharSet::leadBytes() const {
  ByteSet Bytes;
  unsigned Next = 0;
  // Most ranges of a large set start with the byte that the last one did.
  for (Range R : ranges())
    if (unsigned High = leadByte(R.High); High >= Next) {
      Bytes |= byteRange(leadByte(R.Low), High);
      Next = High + 1;
    }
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
  for (Range R : Shown.ranges()) {
    appendMember(Out, R.Low);
    if (R.High > R.Low + 1)
      Out += '-';
    if (R.High > R.Low)
      appendMember(Out, R.High);
  }
  return Out + ']';
}
