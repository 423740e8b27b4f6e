//===- System.h - What the library makes of its system ----------*- C++ -*-===//

#ifndef METAJIT_SYSTEM_H
#define METAJIT_SYSTEM_H

#include "metajit/Export.h"

#include <cstdint>

namespace metajit {

/// The bytes that a run may use where Limits::MaxMemory is zero: half of the
/// machine's memory, or half of the limit of the process's cgroup if that is
/// less.
METAJIT_API std::uint64_t defaultMemoryLimit();

} // namespace metajit

#endif
