//===- Lexicon.cpp - The keywords of a program ----------------------------===//

#include "Runtime/Lexicon.h"
#include "Support/Text.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <unordered_set>

using namespace metajit;

/// The top bits of \p Number. It takes two shifts, as none may be wanted.
template <typename T>
static std::size_t indexIn(const std::vector<T> &Table, std::uint64_t Number) {
  return Number >> 32 >> (32 - std::countr_zero(Table.size()));
}

static std::uint64_t hashOf(const Lexicon::Key &Word) {
  return std::inner_product(Word.begin(), Word.end(), Lexicon::Factors.begin(),
                            std::uint64_t(0));
}

Lexicon::Key Lexicon::keyOf(const char *Padded, std::size_t Length) const {
  Key Word, Masks;
  std::memcpy(Word.data(), Padded, sizeof(Key));
  std::memcpy(Masks.data(), &PrefixMasks[Window - Length], sizeof(Key));
  for (std::size_t I = 0; I < Word.size(); ++I)
    Word[I] = (Word[I] | caseBits()) & Masks[I];
  return Word;
}

Lexicon::Key Lexicon::keyOf(std::string_view Word) const {
  char Padded[Window] = {};
  return keyOf(Padded, Word.copy(Padded, MaxLength));
}

/// Whether no other word has the same key. Folding sets bit 5 of every byte, so
/// it would take `a_` for `a\x7F` if both `_` and DEL were letters.
bool Lexicon::fits(std::string_view Keyword) const {
  return Keyword.size() < sizeof(Key) &&
         std::ranges::none_of(
             Keyword,
             [this](char C) {
               return Folds && !isLetter(C) &&
                      IsLetter[static_cast<unsigned char>(C ^ 0x20)];
             });
}

std::size_t Lexicon::placeOf(const Key &Word) const {
  std::uint64_t Hash = hashOf(Word);
  return indexIn(Entries, Hash * Multipliers[indexIn(Multipliers, Hash)]);
}

/// Finds a multiplier that sends all of \p Bucket to free entries. If there is
/// none, its keywords are left out.
void Lexicon::place(std::span<const Key> Bucket, std::uint64_t &Multiplier) {
  constexpr unsigned MaxTries = 1 << 14;
  std::vector<std::size_t> Places;
  for (unsigned Try = 0; Places.size() < Bucket.size(); ++Try) {
    if (Try == MaxTries)
      return;
    Multiplier = Multiplier * Factors[0] + 2;
    Places.clear();
    for (const Key &Word : Bucket) {
      std::size_t At = placeOf(Word);
      if (Entries[At].Spelling[0] || std::ranges::count(Places, At))
        break;
      Places.push_back(At);
    }
  }
  for (std::size_t I = 0; I < Bucket.size(); ++I)
    Entries[Places[I]].Spelling = Bucket[I];
}

Lexicon::Lexicon(const ByteSet &Letters, bool Folds,
                 std::vector<std::string> Wanted, std::size_t MaxInOneBucket)
    : Letters(Letters), Initials(Letters & ~byteRange('0', '9')), Folds(Folds) {
  forEachByte(Letters, [&](unsigned Byte) { IsLetter[Byte] = true; });
  std::unordered_set<std::uint64_t> Hashes;
  std::erase_if(Wanted, [&](const std::string &Word) {
    return !fits(Word) || FirstKeyword + Hashes.size() == SymbolSet().size() ||
           !Hashes.insert(hashOf(keyOf(Word))).second;
  });
  std::ranges::sort(Wanted);

  // For n keywords in m entries, a multiplier has no collision with a chance of
  // about exp(-n^2 / 2m). So with m = n^2 / 12, one in 400 does for all of
  // them. That table would be too large for many keywords, which so get a
  // multiplier for each bucket of one or two.
  const std::size_t Count = Wanted.size();
  const bool IsSmall = Count <= MaxInOneBucket;
  Entries.resize(
      std::bit_ceil(4 + Count + (IsSmall ? Count * Count / 12 : Count / 4)));
  Multipliers.resize(IsSmall ? 1 : Entries.size() / 2, Factors[1]);
  std::vector<std::vector<Key>> Buckets(Multipliers.size());
  for (const std::string &Word : Wanted)
    Buckets[indexIn(Multipliers, hashOf(keyOf(Word)))].push_back(keyOf(Word));
  // The fullest buckets are the hardest to place, so they go first.
  std::ranges::stable_sort(Buckets, std::greater(),
                           [](const auto &Bucket) { return Bucket.size(); });
  for (const std::vector<Key> &Bucket : Buckets)
    if (!Bucket.empty())
      place(Bucket, Multipliers[indexIn(Multipliers, hashOf(Bucket[0]))]);

  for (std::string &Word : Wanted) {
    Entry &Home = Entries[placeOf(keyOf(Word))];
    if (Home.Spelling != keyOf(Word))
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
  const Entry &Home = Entries[placeOf(keyOf(Keyword))];
  if (!fits(Keyword) || Home.Spelling != keyOf(Keyword))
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
  while (Length < MaxLength && IsLetter[ByteAt(Length)])
    ++Length;
  if (Length == MaxLength)
    return {ByteAt(0), LastBlank, Length};
  unsigned After = Length;
  while (After < MaxLength && ByteAt(After) <= LastBlank)
    ++After;

  const Key Word = keyOf(Pos, Length);
  const Entry &Home = Entries[placeOf(Word)];
  std::uint64_t Differs = 0;
  for (std::size_t I = 0; I < Word.size(); ++I)
    Differs |= Word[I] ^ Home.Spelling[I];
  return {static_cast<std::uint16_t>(Differs ? ByteAt(0) : Home.Symbol),
          ByteAt(After), Length};
}

SymbolSet Lexicon::startingWith(const ByteSet &Bytes) const {
  SymbolSet Symbols;
  forEachByte(Bytes, [&](unsigned Byte) { Symbols.set(Byte); });
  for (const auto &[First, Group] : ByInitial)
    if ((First & Bytes).any())
      Symbols |= Group;
  return Symbols;
}

/// The symbols from 64 * \p Index on. Operators on a whole set are slow.
static std::uint64_t wordOf(const SymbolSet &Symbols, std::size_t Index) {
  std::uint64_t Word = 0;
  if (Index < sizeof(Symbols) / sizeof(Word))
    std::memcpy(&Word,
                reinterpret_cast<const char *>(&Symbols) + Index * sizeof(Word),
                sizeof(Word));
  return Word;
}

ByteSet Lexicon::plainBytes(const SymbolSet &Symbols) {
  return std::bit_cast<ByteSet>(
      std::array{wordOf(Symbols, 0), wordOf(Symbols, 1), wordOf(Symbols, 2),
                 wordOf(Symbols, 3), wordOf(Symbols, 4) & 1});
}

ByteSet Lexicon::firstBytes(const SymbolSet &Symbols) const {
  ByteSet Bytes = plainBytes(Symbols);
  // The keywords are sorted, so each group lies just after the one before.
  std::size_t At = FirstKeyword / 64;
  for (const auto &[First, Group] : ByInitial) {
    At += !wordOf(Group, At);
    std::uint64_t Common = wordOf(Group, At) & wordOf(Symbols, At);
    for (; wordOf(Group, At + 1); ++At)
      Common |= wordOf(Group, At + 1) & wordOf(Symbols, At + 1);
    if (Common)
      Bytes |= First;
  }
  return Bytes;
}
