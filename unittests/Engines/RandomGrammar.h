//===- RandomGrammar.h - Grammars and inputs from a seed --------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_ENGINES_RANDOMGRAMMAR_H
#define METAJIT_UNITTESTS_ENGINES_RANDOMGRAMMAR_H

#include <random>
#include <span>
#include <string>
#include <string_view>

/// Few letters, so that alternatives overlap and random inputs get far. Not
/// every grammar loads.
class RandomGrammar {
public:
  enum Shape {
    /// Four rules that call each other freely.
    Small,
    /// Dozens of rules, of which some are left recursive through others.
    Large,
    /// A few rules with tens or hundreds of alternatives or elements.
    Wide,
    /// Keywords, names, comments and levels of operators, in many spellings.
    Language
  };
  RandomGrammar(unsigned Seed, Shape Wanted);

  std::string metaS();
  std::string peg();
  /// \p Base with a small change.
  std::string mutate(std::string Base);
  /// The grammar \p Text with one small change, or with one rule as the grammar
  /// \p Donor has it.
  std::string edit(std::string Text, std::string_view Donor);
  /// Below \p Bound. The distributions of <random> differ between libraries.
  unsigned below(std::size_t Bound) { return Source() % Bound; }

private:
  using Forms = std::span<const std::string_view>;
  /// One of \p Leaves or \p Inner, with each `@` replaced by another such
  /// expression, each `§` by a rule's name, and each `¢` by the last `@` again.
  std::string expand(Forms Leaves, Forms Inner, unsigned Depth);
  std::string call();
  /// A long choice or sequence. If it \p Nests, it may hold another.
  std::string wide(Forms Leaves, Forms Inner, bool Nests);
  /// The body of the rule with the number \p Index.
  std::string rule(Forms Leaves, Forms Inner, unsigned Index);

  // RandomLanguage.cpp
  std::string language(bool IsPeg);
  std::string keyword(unsigned Style, bool IsPeg);
  std::string level(Forms Leaves, unsigned Index, bool IsPeg);

  std::mt19937 Source;
  Shape Wanted;
  unsigned NumRules, Current = 0;
  bool HasLabels = false;
  /// How the notation writes the arguments of a rule.
  std::string_view Open, Close;
};

#endif
