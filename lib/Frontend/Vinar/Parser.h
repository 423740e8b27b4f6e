//===- Parser.h - Paired rules as they are written --------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_PARSER_H
#define METAJIT_FRONTEND_VINAR_PARSER_H

#include "Frontend/Common/Request.h"
#include "Paired/Pair.h"

namespace metajit::frontend::vinar {

struct Word {
  paired::Symbol::KindType Kind = paired::Symbol::Nonterminal;
  /// A name, without the dot of a class, or the text of a literal.
  std::string Text;
  bool IgnoreCase = false;
  /// The 2 of `d.2`, or 0.
  std::uint32_t Number = 0;
  SourceRange Range;
  /// The same for a word and its image, and less than the number of words that
  /// the source rule had when pairUp() set it.
  std::uint32_t Link = 0;

  bool isLiteral() const { return Kind == paired::Symbol::Literal; }
  /// For a word that is no literal.
  std::string spelling() const {
    return Kind == paired::Symbol::Class ? '.' + Text : Text;
  }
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
};

/// The grammar with its amendments.
Syntax parse(const Request &R);

} // namespace metajit::frontend::vinar

#endif
