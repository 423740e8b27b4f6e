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

/// Whether this library can compile grammars at run time. One that is built
/// with METAJIT_JIT=OFF cannot, nor can metajit::runtime. Engine::Auto then
/// interprets, and to load a grammar's text for Engine::Jit is an error.
METAJIT_API bool hasJit();

} // namespace metajit

#endif
