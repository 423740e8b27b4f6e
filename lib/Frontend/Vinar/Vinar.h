//===- Vinar.h - The front end for paired grammars --------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_VINAR_H
#define METAJIT_FRONTEND_VINAR_VINAR_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

void loadVinar(const Request &R, ir::Module &M);

} // namespace metajit::frontend

#endif
