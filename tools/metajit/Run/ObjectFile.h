//===- ObjectFile.h - What --emit=object writes -----------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_OBJECTFILE_H
#define METAJIT_TOOLS_RUN_OBJECTFILE_H

#include "Options/Settings.h"

namespace metajit::cli {

/// Writes the object file of \p G, and any depfile. Throws Failure.
void writeObject(const Settings &Asked, const Grammar &G);

} // namespace metajit::cli

#endif
