//===- Translator.h - From reductions to all that a run makes ---*- C++ -*-===//

#ifndef METAJIT_CLASSIC_PAIRED_TRANSLATOR_H
#define METAJIT_CLASSIC_PAIRED_TRANSLATOR_H

#include "Classic/Paired/Operations.h"
#include "Classic/Paired/Ropes.h"
#include "Classic/Paired/Trace.h"

namespace metajit::paired {

/// Makes the results of a run from its parse. Either method pushes each token
/// on SymbolStack and calls reduce() in the order of an LR parser. This makes
/// the translation, the list of reductions, the tree and the trace, as far as
/// each is wanted.
class Translator {
public:
  Translator(Machine &M, const Pair &P);

  /// Follows the push of a token of the class \p Token.
  void copyToken(SymbolId Token);
  /// \p Pos is where a limit would be reported.
  void reduce(RuleId Id, const char *Pos);
  /// Follows the reduction to the start symbol.
  void finish();

private:
  /// What is known of a paired symbol on SymbolStack.
  struct Phrase {
    Rope Text;
    /// How deep it nests between other symbols, for the limit on depth. A list,
    /// whether it recurses on the left or on the right, does not count.
    std::uint32_t Depth;
    /// Where its subtree starts in Nodes.
    std::uint32_t FirstNode;
  };

  void combinePhrases(const Rule &R, const char *Pos);
  void listReduction(RuleId Id, std::size_t Position);
  Value spanFrom(std::size_t Position) const;
  void addNode(std::uint32_t Tag, Value Span);
  void finishTree();

  Machine &M;
  const Pair &P;
  const bool MakesText, ListsReductions, MakesTree;
  const std::uint64_t MaxDepth;
  Buffer<Value> &Symbols;
  Buffer<Phrase> Phrases;
  Ropes Texts;
  /// In postorder.
  Buffer<TreeEntry> Nodes;
  std::optional<Trace> Steps;
};

} // namespace metajit::paired

#endif
