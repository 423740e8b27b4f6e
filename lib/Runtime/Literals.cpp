//===- Literals.cpp - Literals that are too much for code -----------------===//

#include "Runtime/Literals.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"

#include <algorithm>
#include <bit>

using namespace metajit;
using Operands = std::span<Value>;

namespace {
/// A trie whose edges are kept in one hash table, so that its size follows the
/// number of letters in the words.
class LiteralTrie {
public:
  LiteralTrie(const std::vector<std::string> &Words, bool IgnoreCase,
              const ByteSet &NotAfter)
      : IgnoreCase(IgnoreCase), NotAfter(NotAfter) {
    std::size_t Letters = 1;
    for (const std::string &Word : Words)
      Letters += Word.size();
    Edges.resize(std::bit_ceil(Letters * 2));
    std::uint32_t NumNodes = 1, Rank = 0;
    for (const std::string &Word : Words) {
      std::size_t At = 0;
      std::uint32_t Node = 0;
      for (char Byte : Word) {
        At = find(key(Node, Byte));
        if (!Edges[At].Target)
          Edges[At] = {key(Node, Byte), NumNodes++, UINT32_MAX};
        Node = Edges[At].Target;
      }
      Edges[At].Rank = std::min(Edges[At].Rank, Rank++);
    }
  }

  const char *operator()(Machine &M, const char *Pos, Operands) const {
    const char *Best = nullptr;
    std::uint32_t BestRank = UINT32_MAX;
    for (std::uint32_t Node = 0; Pos != M.End;) {
      const Edge &E = Edges[find(key(Node, *Pos++))];
      if (!E.Target)
        break;
      if (E.Rank < BestRank &&
          (Pos == M.End || !NotAfter[static_cast<unsigned char>(*Pos)])) {
        BestRank = E.Rank;
        Best = Pos;
      }
      Node = E.Target;
    }
    return Best;
  }

private:
  struct Edge {
    std::uint64_t Key;
    /// 0 where the entry is empty.
    std::uint32_t Target;
    /// The place of the first word that ends at Target, if one does.
    std::uint32_t Rank;
  };

  std::uint64_t key(std::uint64_t Node, char Byte) const {
    return Node << 8 |
           static_cast<unsigned char>(IgnoreCase ? toLower(Byte) : Byte);
  }
  std::size_t find(std::uint64_t Key) const {
    for (std::size_t I = Key * 0x9E3779B97F4A7C15 >> 32;; ++I)
      if (std::size_t At = I & (Edges.size() - 1);
          !Edges[At].Target || Edges[At].Key == Key)
        return At;
  }

  std::vector<Edge> Edges;
  bool IgnoreCase;
  ByteSet NotAfter;
};
} // namespace

OperationRef ops::matchText(std::string Text, bool IgnoreCase) {
  Recipe From = recipe<matchText>(Text, IgnoreCase);
  Traits Is{.CanFail = true, .Nullable = false};
  for (char First : {Text[0], IgnoreCase ? toUpper(Text[0]) : Text[0]})
    Is.Consumes.set(static_cast<unsigned char>(First));
  std::string Name = "text " + quote(Text);
  return makeOperation(
      std::move(From), std::move(Name), Is,
      [Text = std::move(Text), IgnoreCase](Machine &M, const char *Pos,
                                           Operands) {
        auto Fold = [=](char C) { return IgnoreCase ? toLower(C) : C; };
        return std::ranges::equal(M.rest(Pos).substr(0, Text.size()), Text, {},
                                  Fold)
                   ? Pos + Text.size()
                   : nullptr;
      });
}

OperationRef ops::matchKeywords(const std::vector<std::string> &Words,
                                bool IgnoreCase, const ByteSet &NotAfter) {
  Traits Is{.CanFail = true, .Nullable = false};
  for (const std::string &Word : Words)
    for (char First : {toLower(Word[0]), toUpper(Word[0])})
      Is.Consumes.set(static_cast<unsigned char>(IgnoreCase ? First : Word[0]));
  return makeOperation(recipe<matchKeywords>(Words, IgnoreCase, NotAfter),
                       "keywords " + quote(Words.front()) + " and " +
                           std::to_string(Words.size() - 1) + " more",
                       Is, LiteralTrie(Words, IgnoreCase, NotAfter));
}
