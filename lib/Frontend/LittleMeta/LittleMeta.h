//===- LittleMeta.h - The front end for `.lm` -------------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_LITTLEMETA_H
#define METAJIT_FRONTEND_LITTLEMETA_LITTLEMETA_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

/// Little META, after J. B. Marti's report of 1981.
void loadLittleMeta(const Request &R, ir::Module &M);

} // namespace metajit::frontend

#endif
