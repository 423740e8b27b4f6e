//===- Lowering.h - The two methods of analysis, in the IR ------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_LOWERING_H
#define METAJIT_FRONTEND_VINAR_LOWERING_H

#include "IR/Builder.h"
#include "Paired/Operations.h"

namespace metajit::frontend::vinar {

// Each of these reads a whole sentence, or ends the run.

ir::ExprRef lowerAutomaton(ir::Builder &B, const paired::PairRef &P,
                           paired::Automaton States);
ir::ExprRef lowerGeneralMethod(ir::Builder &B, const paired::PairRef &P);

} // namespace metajit::frontend::vinar

#endif
