//===- Pair.h - A source grammar and its image ------------------*- C++ -*-===//
//
// The correspondence table of Vinař (1966), and what the two methods of
// analysis need to know of the source grammar. The front end makes it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_PAIRED_PAIR_H
#define METAJIT_CLASSIC_PAIRED_PAIR_H

#include "Classic/Paired/TerminalSet.h"
#include "Support/Source.h"

namespace metajit::paired {

/// The first two terminals: text that is no token, and the end of the input.
constexpr SymbolId NoToken = 0, EndToken = 1;
constexpr SymbolId NoSymbol = UINT32_MAX;

using RuleId = std::uint32_t;
/// Derives the start symbol, so that the rules as written count from 1.
constexpr RuleId RootRule = 0;

struct Symbol {
  /// A Class is a token whose text is copied, such as `.ID`.
  enum KindType { Literal, Class, Nonterminal } Kind = Literal;
  /// For a literal, its text.
  std::string Name;
  bool IgnoreCase = false;
  /// Where it is first written; for a nonterminal, as a left part.
  SourceRange Range;
  /// Its name in trees.
  std::uint32_t Node = 0;

  /// The name of its image in the target grammar.
  std::string Image;
  /// Its rules that derive any sentence, and those that derive the empty one.
  std::vector<RuleId> Rules, EmptyRules;
  /// The terminals that can start and follow a nonterminal.
  TerminalSet First, Follow;

  /// Whether it has a translation of its own.
  bool isPaired() const { return Kind != Literal; }
  bool isNullable() const { return !EmptyRules.empty(); }
};

/// One symbol of a target rule. It is a literal, or else what the paper calls a
/// bracket, which stands for the translation of a symbol of the source rule.
struct Part {
  std::string Text;
  /// The place in the source rule of the symbol that a bracket stands for,
  /// among all symbols and among the paired ones.
  std::uint32_t Position = 0, Ordinal = 0;
  /// It is the image of the principal terminal at Position. That is a bracket
  /// too, but one whose text is known before any run.
  bool IsPrincipal = false;

  /// Whether it takes the translation of a nonterminal or class.
  bool isBracket() const { return Text.empty(); }
};

struct Rule {
  SymbolId Left = 0;
  std::vector<SymbolId> Source;
  std::vector<Part> Target;
  SourceRange Range;
  /// "I", "II" or "III".
  std::string_view Group;
  std::uint32_t NumPaired = 0;
  /// Each side is just one paired symbol, so the translation stays as it is.
  bool OnlyRenames = false;
  /// The ordinals of the nonterminals that have a symbol on either side.
  std::vector<std::uint32_t> Enclosed;
  /// The index in Pair::Dots of the dot before its first symbol. Its other dots
  /// follow that one.
  std::uint32_t FirstDot = 0;
};

/// A place in a source rule, as in `e ::= e • '+' t`: an LR(0) item.
struct Dot {
  RuleId Of;
  /// NoSymbol at the end of the rule.
  SymbolId Next;
};

struct Pair {
  /// The terminals come first.
  std::vector<Symbol> Symbols;
  std::uint32_t NumTerminals = 0;
  std::vector<Rule> Rules;
  std::vector<Dot> Dots;

  bool isTerminal(SymbolId Id) const { return Id < NumTerminals; }
  bool isNonterminal(SymbolId Id) const {
    return Id >= NumTerminals && Id != NoSymbol;
  }
  SymbolId start() const { return Rules[RootRule].Source[0]; }

  /// As a grammar writes it.
  std::string spell(SymbolId Id) const;
  /// The source rule, with a mark before the symbol at \p Marked if it has one.
  std::string spellRule(RuleId Id, std::size_t Marked = SIZE_MAX) const;
  /// A note that shows a rule where it is written.
  Diagnostic noteRule(RuleId Id, std::size_t Marked = SIZE_MAX) const;
  /// What messages call a terminal.
  std::string describe(SymbolId Terminal) const;
  /// The terminals of \p Fitting, with the end of the input last.
  std::vector<ExpectedItem> itemsOf(const TerminalSet &Fitting) const;
  /// The message for \p Token, at the start of \p Rest, where only \p Fitting
  /// could stand.
  std::string describeMismatch(const TerminalSet &Fitting,
                               std::string_view Token,
                               std::string_view Rest) const;
};

/// A literal that reads as \p Text, in full.
std::string spellLiteral(std::string_view Text);

} // namespace metajit::paired

#endif
