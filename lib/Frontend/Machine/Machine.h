//===- Machine.h - Listings for the META S machine --------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_MACHINE_MACHINE_H
#define METAJIT_FRONTEND_MACHINE_MACHINE_H

#include "Frontend/Common/Request.h"

namespace metajit::frontend {

void loadMachine(const Request &R, ir::Module &M);

/// Ends the run, because the listing does what \p Message says at \p Where.
OperationRef listingFault(const std::string &Message, const Diagnostic &Where);

} // namespace metajit::frontend

#endif
