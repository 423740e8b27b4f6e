//===- Pairing.h - Which word is the image of which -------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_PAIRING_H
#define METAJIT_FRONTEND_VINAR_PAIRING_H

#include "Frontend/Vinar/Parser.h"

namespace metajit::frontend::vinar {

/// Sets Word::Link. Throws LoadError unless every nonterminal is defined and
/// the source grammar is well-translatable into the target grammar.
void pairUp(Syntax &Grammar);

/// Exchanges the two grammars of a pair that has been paired up. Throws
/// LoadError if a nonterminal then has two images.
void reverse(Syntax &Grammar);

/// Makes \p Name the start, or the nonterminal that it is the image of.
void chooseStart(Syntax &Grammar, const std::string &Name);

} // namespace metajit::frontend::vinar

#endif
