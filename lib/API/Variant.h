//===- Variant.h - A grammar for one purpose, in tiers ----------*- C++ -*-===//

#ifndef METAJIT_API_VARIANT_H
#define METAJIT_API_VARIANT_H

#include "Interp/Interpreter.h"
#include "JIT/Jit.h"
#include "Support/Mutex.h"
#include "Transforms/Pipeline.h"
#include "metajit/Grammar.h"

namespace metajit::detail {

/// How the variants of one grammar get native code, and what that has cost.
class Compiler {
public:
  Compiler(const Options &Asked, jit::Settings Target)
      : Use(Asked.Use), Target(std::move(Target)), Log(Asked.Log) {}

  /// Null if \p OnlyCached is set and the cache does not have it.
  std::unique_ptr<jit::Code> compile(const analysis::Program &P,
                                     bool OnlyCached);
  Statistics statistics();
  void log(const std::string &Line);
  /// The host's log may be gone once its grammar is, and a compile may not be.
  void stopLogging();

  const Engine Use;
  const jit::Settings Target;

private:
  Mutex Counting;
  Statistics Costs;
  Mutex Logging;
  std::function<void(std::string_view)> Log;
};

class Variant : public std::enable_shared_from_this<Variant> {
public:
  Variant(ir::Module M, std::shared_ptr<Compiler> Native);

  struct Entry {
    RuleBody Body;
    /// For Machine::Job.
    const void *Engine;
    metajit::Engine Kind;
  };
  /// The code to run on \p Size bytes of input. It may wait for a compile, or
  /// start one in the background.
  Entry choose(std::size_t Size) {
    if (RuleBody Ready = NativeEntry.load(std::memory_order_acquire))
      return {Ready, nullptr, Engine::Jit};
    return chooseTier(Size);
  }
  void prepare();
  std::string listing(Listing Form) const;

  const analysis::Program Lowered;

private:
  Entry chooseTier(std::size_t Size);
  void compile(bool OnlyCached);
  void compileIfPossible(bool OnlyCached);

  const std::shared_ptr<Compiler> Native;
  std::optional<interp::Code> Interpreted;
  Mutex Compiling;
  std::unique_ptr<jit::Code> Compiled;
  std::atomic<RuleBody> NativeEntry = nullptr;
  /// Bytes that were interpreted, and whether a compile was asked for.
  std::atomic<std::size_t> Work = 0;
  std::atomic<bool> IsRequested = false;
};

} // namespace metajit::detail

#endif
