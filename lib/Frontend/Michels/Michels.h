//===- Michels.h - Michels' prefix grammars ---------------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_MICHELS_MICHELS_H
#define METAJIT_FRONTEND_MICHELS_MICHELS_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

void loadMichels(const Request &R, ir::Module &M);

} // namespace metajit::frontend

#endif
