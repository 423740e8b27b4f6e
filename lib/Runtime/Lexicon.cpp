//===- Lexicon.cpp - The keywords of a program ----------------------------===//

#include "Runtime/Lexicon.h"
#include "Support/Text.h"

#include <algorithm>
#include <cstring>
#include <unordered_set>

using namespace metajit;

template <typename T>
static std::size_t indexIn(const std::vector<T> &Table, std::uint64_t Number) {
  return Number >> (64 - std::countr_zero(Table.size()));
}

std::uint64_t Lexicon::hash(const char *Padded, unsigned Length) const {
  auto Part = [&](unsigned Start) -> std::uint64_t {
    if (Length <= Start)
      return 0;
    std::uint64_t Bytes;
    std::memcpy(&Bytes, Padded + Start, sizeof(Bytes));
    return (Bytes | caseBits()) &
           ~0ULL >> 8 * (8 - std::min(Length - Start, 8U));
  };
  return Part(0) * LowFactor + (Part(8) + Length) * HighFactor;
}

std::uint64_t Lexicon::hash(std::string_view Word) const {
  char Padded[Window] = {};
  Word.copy(Padded, Window);
  return hash(Padded, Word.size());
}

const Lexicon::Entry &Lexicon::entryFor(std::uint64_t Hash) const {
  return Entries[indexIn(Entries,
                         Hash * Multipliers[indexIn(Multipliers, Hash)])];
}

/// Finds a multiplier that sends all of \p Bucket to free entries.
void Lexicon::place(std::span<const std::string *const> Bucket,
                    std::uint64_t &Multiplier) {
  constexpr unsigned MaxTries = 1 << 14;
  std::vector<std::size_t> Places;
  for (unsigned Try = 0; Places.size() < Bucket.size(); ++Try) {
    if (Try == MaxTries)
      return;
    Multiplier = Multiplier * LowFactor + 2;
    Places.clear();
    for (const std::string *Word : Bucket) {
      std::size_t At = indexIn(Entries, hash(*Word) * Multiplier);
      if (Entries[At].Length || std::ranges::count(Places, At))
        break;
      Places.push_back(At);
    }
  }
  for (std::size_t I = 0; I < Bucket.size(); ++I) {
    Entry &Made = Entries[Places[I]];
    Made.Length = Bucket[I]->copy(Made.Text, sizeof(Made.Text));
  }
}

Lexicon::Lexicon(const ByteSet &Letters, bool Folds,
                 std::vector<std::string> Wanted)
    : Letters(Letters), Initials(Letters & ~byteRange('0', '9')), Folds(Folds) {
  forEachByte(Letters, [&](unsigned Byte) {
    Spelling[Byte] = Folds ? toLower(char(Byte)) : char(Byte);
  });
  std::unordered_set<std::uint64_t> Hashes;
  std::erase_if(Wanted, [&](const std::string &Word) {
    return Word.size() > sizeof(Entry::Text) ||
           FirstKeyword + Hashes.size() == SymbolSet().size() ||
           !Hashes.insert(hash(Word)).second;
  });
  std::ranges::sort(Wanted);

  Entries.resize(std::bit_ceil(Wanted.size() + Wanted.size() / 4 + 4));
  Multipliers.resize(Entries.size() / 2, HighFactor);
  std::vector<std::vector<const std::string *>> Buckets(Multipliers.size());
  for (const std::string &Word : Wanted)
    Buckets[indexIn(Multipliers, hash(Word))].push_back(&Word);
  // The fullest buckets are the hardest to place, so they go first.
  std::ranges::stable_sort(Buckets, std::greater(),
                           [](const auto &Bucket) { return Bucket.size(); });
  for (const auto &Bucket : Buckets)
    if (!Bucket.empty())
      place(Bucket, Multipliers[indexIn(Multipliers, hash(*Bucket[0]))]);

  for (std::string &Word : Wanted) {
    Entry &Home = Entries[&entryFor(hash(Word)) - Entries.data()];
    if (std::string_view(Home.Text, Home.Length) != Word)
      continue;
    Home.Symbol = numSymbols();
    auto First = static_cast<unsigned char>(Word[0]);
    if (ByInitial.empty() || !ByInitial.back().first[First])
      ByInitial.emplace_back().first.set(First).set(
          Folds ? static_cast<unsigned char>(toUpper(Word[0])) : First);
    ByInitial.back().second.set(Home.Symbol);
    Keywords.push_back(std::move(Word));
  }
}

std::optional<unsigned> Lexicon::symbolOf(std::string_view Keyword) const {
  const Entry &Home = entryFor(hash(Keyword));
  if (std::string_view(Home.Text, Home.Length) != Keyword)
    return std::nullopt;
  return Home.Symbol;
}

WordInfo Lexicon::read(const char *Pos, const char *End) const {
  auto ByteAt = [&](unsigned I) { return static_cast<std::uint8_t>(Pos[I]); };
  if (Pos == End)
    return {EndOfInput, LastBlank, 0};
  if (!Initials[ByteAt(0)])
    return {ByteAt(0), LastBlank, 0};

  // Blanks stand in for what lies past the end.
  char Padded[Window];
  if (End - Pos < Window) {
    std::fill(std::copy(Pos, End, Padded), std::end(Padded), ' ');
    Pos = Padded;
  }
  std::uint8_t Length = 1;
  while (Length < MaxLength && Spelling[ByteAt(Length)])
    ++Length;
  if (Length == MaxLength)
    return {ByteAt(0), LastBlank, Length};
  unsigned After = Length;
  while (After < MaxLength && ByteAt(After) <= LastBlank)
    ++After;

  const Entry &Home = entryFor(hash(Pos, Length));
  bool IsKeyword = Home.Length == Length;
  for (unsigned I = 0; IsKeyword && I < Length; ++I)
    IsKeyword = Spelling[ByteAt(I)] == Home.Text[I];
  return {IsKeyword ? Home.Symbol : std::uint16_t(ByteAt(0)), ByteAt(After),
          Length};
}

SymbolSet Lexicon::startingWith(const ByteSet &Bytes) const {
  SymbolSet Symbols;
  forEachByte(Bytes, [&](unsigned Byte) { Symbols.set(Byte); });
  for (const auto &[First, Group] : ByInitial)
    if ((First & Bytes).any())
      Symbols |= Group;
  return Symbols;
}

ByteSet Lexicon::plainBytes(const SymbolSet &Symbols) {
  ByteSet Bytes;
  for (unsigned Byte = 0; Byte < FirstKeyword; ++Byte)
    Bytes[Byte] = Symbols[Byte];
  return Bytes;
}

ByteSet Lexicon::firstBytes(const SymbolSet &Symbols) const {
  ByteSet Bytes = plainBytes(Symbols);
  for (const auto &[First, Group] : ByInitial)
    if ((Group & Symbols).any())
      Bytes |= First;
  return Bytes;
}
