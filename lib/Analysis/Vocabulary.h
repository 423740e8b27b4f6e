//===- Vocabulary.h - The tokens and layout of a grammar --------*- C++ -*-===//
//
// Messages speak of tokens, and never of white space. Many grammars mark
// neither:
//
//   SEMI    <- ';' Spacing
//   Name    <- Letter (Letter / Digit)* Spacing
//   Spacing <- ([ \t\n] / '/*' (!'*/' .)* '*/')*
//
// This recognises them by their shapes: SEMI is the fixed text `;`, Name is a
// token, and Spacing is layout that holds a comment. It also pairs the brackets
// of a sequence. All of that is guesswork, which may err either way: it words
// messages, and never decides what a grammar matches.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_VOCABULARY_H
#define METAJIT_ANALYSIS_VOCABULARY_H

#include "Analysis/Facts.h"

#include <unordered_set>

namespace metajit::analysis {

/// The one text that an expression matches, apart from layout around it.
struct FixedText {
  std::string Text;
  bool IgnoreCase = false;
  /// It fails where certain characters follow.
  bool HasBoundary = false;
  /// It is written a letter at a time, as `[Ii] [Ff]`.
  bool IsSpelt = false;

  bool isWord() const;
};

/// Two elements of a sequence, of which the second closes the first.
struct BracketPair {
  std::size_t Opener, Closer;
};

/// Whether \p Closer is the bracket or quote that goes with \p Opener.
bool areBrackets(std::string_view Opener, std::string_view Closer);

/// Whether \p First, a FIRST set, lets almost any text through.
bool isAnyText(const ByteSet &First);

class Vocabulary {
public:
  /// Both must outlive it. Its functions take only expressions of \p M's rules.
  Vocabulary(const ir::Module &M, const FactTable &Table);

  /// Whether \p E is white space and comments.
  bool isLayout(ir::ExprRef E) const { return Shapes[E->Id].IsLayout; }
  /// Whether the rule reads like a token, though the grammar does not say so.
  bool isToken(ir::RuleId Id) const { return Tokens[Id]; }
  /// Null unless \p E has one.
  const FixedText *fixedText(ir::ExprRef E) const { return Shapes[E->Id].Text; }
  /// Whether a label that says \p Name merely repeats the name of a rule.
  bool isRuleName(std::string_view Name) const { return Names.contains(Name); }

  /// The optional layout that \p E starts with, if messages name E as a whole.
  ir::ExprRef spaceBefore(ir::ExprRef E) const;
  /// Whether \p Elements start with a lookahead that ends the word \p Before.
  bool isBoundary(ir::ExprRef Before,
                  std::span<const ir::ExprRef> Elements) const;
  /// Whether \p E is a sequence of an opener and then almost any text, as a
  /// comment or a string is.
  bool enclosesText(ir::ExprRef E) const { return Shapes[E->Id].Encloses; }
  /// The text that ends such a sequence, or null.
  const FixedText *closerOf(ir::ExprRef E) const;
  /// The sequences in the layout that enclose text.
  const ir::ExprList &comments() const { return Comments; }
  /// The elements of a sequence that close an earlier one: brackets, and
  /// keywords such as the `end` of `'while' Expr 'do' Block 'end'`. Any two
  /// pairs are nested or apart.
  std::vector<BracketPair> pairsOf(std::span<const ir::ExprRef> Elements) const;

private:
  struct Shape {
    bool IsKnown = false;
    /// It matches only blanks and comments.
    bool IsFiller = false;
    /// It can match a lone space.
    bool TakesSpace = false;
    /// See isLayout() and enclosesText() for the first and the last.
    bool IsLayout = false, IsOneCharacter = false, Encloses = false;
    /// What it holds outside of lookaheads, also in the rules that it calls.
    bool HasLayout = false, HasClass = false, HasLoop = false;
    const FixedText *Text = nullptr;
    /// For a class such as `[Aa]`, that letter.
    char Letter = 0;
  };

  const Shape &shape(ir::ExprRef E);
  Shape ofClass(const CharSet &Set);
  Shape ofSequence(ir::ExprRef E);
  Shape ofChoice(ir::ExprRef E);
  Shape ofLabel(ir::ExprRef E);
  Shape ofRule(ir::RuleId Id, std::size_t NumUses);
  const FixedText *fixedTextOf(std::span<const ir::ExprRef> Elements);
  bool startsWithAnyText(std::span<const ir::ExprRef> Elements) const;
  bool readsLikeToken(ir::ExprRef Body) const;
  bool isBlock(ir::ExprRef E) const;
  void findComments();

  const ir::Module &M;
  const FactTable &Table;
  /// By Expr::Id, and for the calls of each rule.
  std::vector<Shape> Shapes, Rules;
  std::vector<bool> Tokens;
  std::deque<FixedText> Texts;
  std::unordered_set<std::string_view> Names;
  ir::ExprList Comments;
};

} // namespace metajit::analysis

#endif
