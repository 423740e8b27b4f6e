//===- MetaS.h - The front end for META S -----------------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_METAS_H
#define METAJIT_FRONTEND_METAS_METAS_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

void loadMetaS(const Request &R, ir::Module &M);

} // namespace metajit::frontend

#endif
