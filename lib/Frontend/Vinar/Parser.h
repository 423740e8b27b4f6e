//===- Parser.h - Paired rules as they are written --------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_PARSER_H
#define METAJIT_FRONTEND_VINAR_PARSER_H

#include "Classic/Paired/Pair.h"
#include "Frontend/Common/Request.h"

namespace metajit::frontend::vinar {

/// One occurrence of a symbol in a rule.
struct Word {
  paired::Symbol::KindType Kind = paired::Symbol::Nonterminal;
  /// A name, without the dot of a class, or the text of a literal.
  std::string Text;
  bool IgnoreCase = false;
  /// The 2 of `d.2`, or 0.
  std::uint32_t Number = 0;
  SourceRange Range;
  /// A word and its image have the same Link: the index that the source word
  /// had in its rule when pairUp() ran.
  std::uint32_t Link = 0;
  /// pairUp() found it among the principal terminals or their images.
  bool IsPrincipal = false;

  bool isLiteral() const { return Kind == paired::Symbol::Literal; }
  bool isPaired() const { return !isLiteral() || IsPrincipal; }
  /// The same for two words just if they are the same symbol.
  std::string spelling() const;
};

struct Production {
  Word Left;
  std::vector<Word> Right;
  SourceRange Range;
};

struct PairedRule {
  Production From, To;
};

struct Syntax {
  /// Not empty.
  std::vector<PairedRule> Rules;
  Word Start;
  /// Each principal terminal, and its image.
  std::vector<std::pair<Word, Word>> Principals;
};

/// The grammar with its amendments.
Syntax parse(const Request &R);

} // namespace metajit::frontend::vinar

#endif
