//===- Analysis.h - What the source grammar derives -------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_ANALYSIS_H
#define METAJIT_FRONTEND_VINAR_ANALYSIS_H

#include "Classic/Paired/Pair.h"

namespace metajit::frontend::vinar {

/// Sets the rules, the empty rules, FIRST and FOLLOW of each nonterminal.
/// Throws LoadError if the grammar is cyclic, has no sentence or is too large.
void analyze(paired::Pair &P);

} // namespace metajit::frontend::vinar

#endif
