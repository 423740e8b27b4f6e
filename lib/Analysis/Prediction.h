//===- Prediction.h - What the next two tokens allow ------------*- C++ -*-===//
//
// FIRST sets of bytes cannot tell `select` from `set`, nor `f(x)` from `f.x`.
// This analysis works out two things that can:
//
// - FIRST sets of symbols, so of whole keywords; see Runtime/Lexicon.h.
// - The bytes that may come after the first word and the blanks behind it.
//
// A grammar with no lexer does not say where its tokens end. So for the second,
// the input is taken to be any word, any blanks, and then a byte b, and the
// grammar is run on that in the abstract. The position is one of five places:
//
//   t o t a l _ _ ( ...
//   ^ Start   ^ AtEnd
//     ^ Inside  ^ InGap, up to and including b
//                   ^ Beyond, once b has been consumed
//
// An expression is then a matrix, which says for which b it can move from one
// place to another. A sequence multiplies matrices, and a choice adds them. For
// `Name '('`, the only entry in the row of Start is that it gets Beyond for
// '('.
//
// Like the other facts, these err only by allowing too much.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_PREDICTION_H
#define METAJIT_ANALYSIS_PREDICTION_H

#include "Analysis/Facts.h"

namespace metajit::analysis {

class Predictor {
public:
  /// \p M must have a lexicon. It may gain expressions, but no rules.
  Predictor(const ir::Module &M, FactTable &Table);

  /// Where this test fails, \p E fails too, and does nothing irreversible.
  WordTest necessaryFor(ir::ExprRef E);

private:
  enum Place : std::uint8_t { Start, Inside, AtEnd, InGap, Beyond };
  /// What this analysis knows of one expression.
  struct Prospect {
    /// As in Facts, but of symbols.
    SymbolSet Consume, EmptyAt;
    /// Moves[From][To] holds each b for which it can make that move. An
    /// irreversible effect counts as getting Beyond.
    ByteSet Moves[Beyond][Beyond + 1];

    /// These make it that of a choice, and of a sequence.
    void add(const Prospect &Other);
    void append(const Prospect &Next);
    /// The bytes b for which it has any move from the place \p Row.
    ByteSet from(unsigned Row) const;
    /// Whether what follows can still make a difference.
    bool isOpen() const;
    bool operator==(const Prospect &) const = default;
  };

  Prospect of(ir::ExprRef E);
  Prospect compute(ir::ExprRef E);
  Prospect ofEmpty();
  Prospect ofByte(const ByteSet &Bytes);
  Prospect ofLiteral(ir::ExprRef E);
  Prospect ofWord(ir::ExprRef E);
  Prospect ofSequence(ir::ExprRef E);
  Prospect ofChoice(ir::ExprRef E);
  Prospect ofRepeat(ir::ExprRef E);
  Prospect ofLookahead(ir::ExprRef E);
  Prospect ofOpaque(ir::ExprRef E);
  const SymbolSet &symbolsAt(const ByteSet &Bytes);

  const ir::Module &M;
  const Lexicon &Words;
  FactTable &Table;
  std::vector<Prospect> Rules;
  /// Choices are remembered once the rules are solved.
  bool IsSolved = false;
  std::unordered_map<ir::ExprRef, Prospect> Choices;
  std::unordered_map<ByteSet, SymbolSet> Symbols;
};

} // namespace metajit::analysis

#endif
