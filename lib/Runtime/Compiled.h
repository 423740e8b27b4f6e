//===- Compiled.h - The symbol that an object file defines ------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_COMPILED_H
#define METAJIT_RUNTIME_COMPILED_H

#include "Runtime/State.h"

#include <cstdint>

/// The features of x86-64 that are checked before a compiled grammar runs. LLVM
/// and __builtin_cpu_supports() have the same names for these.
// clang-format off
#define METAJIT_CPU_FEATURES(X)                                                \
  X("sse3") X("ssse3") X("sse4.1") X("sse4.2") X("popcnt") X("avx") X("avx2")  \
  X("bmi") X("bmi2") X("avx512f") X("avx512vl") X("avx512bw") X("avx512dq")    \
  X("avx512vbmi") X("avx512vbmi2") X("gfni") X("xop")
// clang-format on

/// JIT/Object.cpp lays it out, and API/Image.cpp reads it.
struct metajit_compiled { // NOLINT(readability-identifier-naming)
  /// The version that made it, ending in NUL. This field must never change, as
  /// it is how any other version knows to leave the rest alone.
  char Version[64];
  /// Bit n says that the code needs the nth of METAJIT_CPU_FEATURES.
  std::uint64_t Features;
  const char *Image;
  std::uint64_t ImageSize;
  /// One for each program of the image.
  const metajit::RuleBody *Entries;
  /// metajit_link_interpreter(), if some purposes were left without code.
  void (*LinkInterpreter)(void *);
};

#endif
