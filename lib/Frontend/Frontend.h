//===- Frontend.h - From text in any notation to the IR ---------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_FRONTEND_H
#define METAJIT_FRONTEND_FRONTEND_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

/// Runs the front end of \p Syntax. Throws LoadError.
void load(Notation Syntax, const Request &R, ir::Module &M);

std::optional<Notation> notationFor(std::string_view Extension);
/// Those that grammars are written in, as ".ms, .msm or .peg".
std::string listExtensions();

} // namespace metajit::frontend

#endif
