//===- Peg.h - The front end for parsing expression grammars ----*- C++ -*-===//

#ifndef METAJIT_FRONTEND_PEG_PEG_H
#define METAJIT_FRONTEND_PEG_PEG_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

void loadPeg(const Request &R, ir::Module &M);

} // namespace metajit::frontend

#endif
