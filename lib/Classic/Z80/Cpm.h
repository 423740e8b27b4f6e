//===- Cpm.h - Making a CP/M program ----------------------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_Z80_CPM_H
#define METAJIT_CLASSIC_Z80_CPM_H

#include "Classic/Z80/Assembler.h"

namespace metajit::z80 {

/// The .com file of \p Program, which has been parsed. Gives nothing if that
/// has errors, and throws Error if there is no room for what must be added.
std::optional<std::string> linkForCpm(Assembler &Program);

} // namespace metajit::z80

#endif
