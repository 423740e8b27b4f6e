//===- Lowering.h - The two methods of analysis, in the IR ------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_LOWERING_H
#define METAJIT_FRONTEND_VINAR_LOWERING_H

#include "Classic/Paired/Operations.h"
#include "IR/Builder.h"

namespace metajit::frontend::vinar {

// Each of these reads a whole sentence, or ends the run.

ir::ExprRef lowerAutomaton(ir::Builder &B, const paired::PairRef &P,
                           paired::Automaton States);
ir::ExprRef lowerGeneralMethod(ir::Builder &B, const paired::PairRef &P);

} // namespace metajit::frontend::vinar

#endif
