//===- Lexicon.h - The keywords of a program --------------------*- C++ -*-===//
//
// A parser with a lexer reads each word once, and then compares numbers. A
// Lexicon gives a grammar with no lexer the same. A *word* is a run of letters,
// whichever bytes the grammar takes for those, and its *symbol* is a number:
//
//   select   257 + n, where that is the nth keyword
//   total    't': any other word, or name, stands for its first byte
//   (        '(': and so does all that is no word
//
// Keywords are found by a perfect hash, of the hash-and-displace kind: the hash
// of a word picks a multiplier, and their product picks the only entry that can
// hold it. CodeGen/Words.cpp does the same in native code, from the same
// tables. Literals.h says why there is a trie of literals as well.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_LEXICON_H
#define METAJIT_RUNTIME_LEXICON_H

#include "Support/CharSet.h"
#include "Support/Members.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>

namespace metajit {

constexpr unsigned FirstKeyword = EndOfInput + 1;
using SymbolSet = std::bitset<2048>;

/// What stands at a position.
struct WordInfo {
  std::uint16_t Symbol;
  /// The first byte after the word that is not blank. A blank here means that
  /// it is not known.
  std::uint8_t Next;
  /// Of the word, or of its start if it is longer than Lexicon::MaxLength.
  std::uint8_t Length;
};

/// What an ir::Kind::Word asks of that.
struct WordTest {
  SymbolSet Symbols;
  /// What WordInfo::Next may be. It holds all blanks, which mean "not known".
  ByteSet Next = anything();

  /// Mirrored by Emitter::testWord.
  bool passes(WordInfo Found) const {
    return Symbols[Found.Symbol] && Next[Found.Next];
  }
  bool operator==(const WordTest &) const = default;
  friend METAJIT_MEMBERS(WordTest, Symbols, Next)
};

class Lexicon {
public:
  /// A lookup reads no further than this, so it takes constant time.
  static constexpr unsigned Window = 32, MaxLength = Window - 1;
  /// Spaces, line ends and the other control characters.
  static constexpr unsigned LastBlank = ' ';

  /// \p Letters holds no blank. If it \p Folds ASCII case, \p Wanted are in
  /// lower case. Those that do not fit are left out; see symbolOf().
  Lexicon(const ByteSet &Letters, bool Folds, std::vector<std::string> Wanted,
          std::size_t MaxInOneBucket);
  /// One that a ByteReader is to fill.
  Lexicon() = default;

  /// Mirrored by Emitter::peekWord and emitLookup.
  WordInfo read(const char *Pos, const char *End) const;
  /// Nothing if \p Keyword was left out, and so must be matched as a literal.
  std::optional<unsigned> symbolOf(std::string_view Keyword) const;

  std::span<const std::string> keywords() const { return Keywords; }
  std::size_t numSymbols() const { return FirstKeyword + Keywords.size(); }
  /// The symbols that can stand where the next byte is among \p Bytes.
  SymbolSet startingWith(const ByteSet &Bytes) const;
  /// The next bytes at which one of \p Symbols can stand.
  ByteSet firstBytes(const SymbolSet &Symbols) const;
  /// The bytes that stand for themselves in \p Symbols.
  static ByteSet plainBytes(const SymbolSet &Symbols);

  /// A word starts with an initial, which is any letter but a digit.
  ByteSet Letters, Initials;
  bool Folds = false;

  //===--- The hash ---------------------------------------------------------//

  /// A word as it is compared: its first bytes, each with caseBits() set, and
  /// zeros after its end. A keyword is short enough to leave one zero.
  using Key = std::array<std::uint64_t, 3>;
  struct Entry {
    Key Spelling;
    std::uint64_t Symbol;

    friend METAJIT_MEMBERS(Entry, Spelling, Symbol)
  };
  std::uint64_t caseBits() const { return Folds ? 0x2020202020202020 : 0; }
  /// The bytes from `Window - n` on are a mask that keeps n bytes.
  static constexpr auto PrefixMasks = [] {
    std::array<char, 2 * std::size_t(Window)> Bytes{};
    std::fill_n(Bytes.begin(), Window, '\xFF');
    return Bytes;
  }();
  /// The hash is the sum of the parts of a key, each times its factor.
  static constexpr Key Factors = {0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F,
                                  0x165667B19E3779F9};
  /// Each has a power of two of elements, and is indexed by the top bits of a
  /// number. A few keywords need only one multiplier.
  std::vector<std::uint64_t> Multipliers;
  std::vector<Entry> Entries;

private:
  /// \p Padded can be read for the size of a key.
  Key keyOf(const char *Padded, std::size_t Length) const;
  Key keyOf(std::string_view Word) const;
  bool fits(std::string_view Keyword) const;
  std::size_t placeOf(const Key &Word) const;
  void place(std::span<const Key> Bucket, std::uint64_t &Multiplier);

  std::vector<std::string> Keywords;
  /// For each first byte of a keyword: that byte in both cases, and all such
  /// keywords.
  std::vector<std::pair<ByteSet, SymbolSet>> ByInitial;
  /// Letters, as a table.
  std::array<bool, 256> IsLetter{};

  friend METAJIT_MEMBERS(Lexicon, Letters, Initials, Folds, Multipliers,
                         Entries, Keywords, ByInitial, IsLetter)
};

} // namespace metajit

#endif
