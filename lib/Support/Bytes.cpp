//===- Bytes.cpp - Values as bytes, and back ------------------------------===//

#include "Support/Bytes.h"
#include "Support/Source.h"

#include <utility>

using namespace metajit;

/// The bit of a byte that says that more of its number follows.
constexpr unsigned GoesOn = 0x80;

void ByteWriter::putNumber(std::uint64_t Number) {
  if (Number < GoesOn)
    return Bytes.push_back(static_cast<char>(Number));
  // Sets of bytes are written as long numbers, and a program has thousands.
  char Encoded[10], *At = Encoded;
  for (; Number >= GoesOn; Number >>= 7)
    *At++ = static_cast<char>(Number | GoesOn);
  *At++ = static_cast<char>(Number);
  Bytes.append(Encoded, At - Encoded);
}

void ByteWriter::put(std::string_view Text) {
  put(Text.size());
  Bytes += Text;
}

// Classes are numbered from 1 as they first appear, and the empty one is 0.
void ByteWriter::put(const CharSet &Set) {
  if (Set.empty())
    return putNumber(0);
  auto [At, IsNew] = Classes.try_emplace(Set, Classes.size() + 1);
  put(At->second);
  if (IsNew)
    put(std::vector(Set.ranges().begin(), Set.ranges().end()));
}

void ByteWriter::put(const Thresholds &Sizes) {
  for (const Thresholds::Entry &Each : Thresholds::all())
    put(Sizes.*Each.Member);
}

[[noreturn]] static void refuseBytes() {
  throw LoadError({}, "the compiled grammar is damaged");
}

std::uint64_t ByteReader::getNumber() {
  std::uint64_t Number = 0;
  for (unsigned Shift = 0; Shift < 64 && !Rest.empty(); Shift += 7) {
    std::uint64_t Byte = static_cast<unsigned char>(Rest.front());
    Rest.remove_prefix(1);
    Number |= (Byte % GoesOn) << Shift;
    if (Byte < GoesOn)
      return Number;
  }
  refuseBytes();
}

std::size_t ByteReader::getSize() {
  std::uint64_t Size = getNumber();
  if (Size > Rest.size())
    refuseBytes();
  return Size;
}

void ByteReader::get(std::string_view &Text) {
  std::size_t Size = getSize();
  Text = std::exchange(Rest, Rest.substr(Size)).substr(0, Size);
}

void ByteReader::get(CharSet &Set) {
  std::uint64_t Number = getNumber();
  if (Number == Classes.size() + 1)
    Classes.emplace_back(read<std::vector<CharSet::Range>>());
  if (Number > Classes.size())
    refuseBytes();
  Set = Number ? Classes[Number - 1] : CharSet();
}

void ByteReader::get(Thresholds &Sizes) {
  for (const Thresholds::Entry &Each : Thresholds::all())
    get(Sizes.*Each.Member);
}
