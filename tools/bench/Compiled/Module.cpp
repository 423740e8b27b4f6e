//===- Module.cpp - Compiled grammars, for races --------------------------===//
//
// This is a library with its own metajit::runtime, so that what is timed shares
// no code with the JIT that it is timed against.
//
//===----------------------------------------------------------------------===//

#include "lua_baseline.h"
#include "lua_native.h"

extern "C" METAJIT_API bool acceptsLua(std::string_view Text, bool IsBaseline,
                                       const metajit::RunOptions &Asked) {
  static const metajit::Grammar Baseline = *load_lua_baseline(),
                                Native = *load_lua_native();
  static metajit::Result Reused;
  (IsBaseline ? Baseline : Native).run(Text, Reused, Asked);
  return Reused.ok() && Reused.engine() == metajit::Engine::Jit;
}
