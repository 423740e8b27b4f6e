//===- WideClass.h - Matching a class beyond ASCII --------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_WIDECLASS_H
#define METAJIT_RUNTIME_WIDECLASS_H

#include "Runtime/Operation.h"

namespace metajit::ops {

/// Matches one character of \p Set, all of which must lie beyond ASCII. One
/// that \p IsLarge is given a bitmap.
OperationRef matchWide(const CharSet &Set, bool IsLarge);

} // namespace metajit::ops

#endif
