//===- Lisp.h - The front end for files of LISP -----------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LISP_LISP_H
#define METAJIT_FRONTEND_LISP_LISP_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

void loadLisp(const Request &R, ir::Module &M);

} // namespace metajit::frontend

#endif
