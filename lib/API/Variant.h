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

  /// Counts and logs \p Count parts that were compiled or read since \p Start.
  void record(std::chrono::steady_clock::time_point Start, bool IsCached,
              std::size_t Count);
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

/// A program that was compiled ahead of time; see Image.h.
struct StoredProgram {
  RuleBody Entry;
  /// It has no rules, but only what a run looks at: notes, words and a plan.
  ir::Module Shell;
  Tables Runtime;
};

class Variant : public std::enable_shared_from_this<Variant> {
public:
  Variant(ir::Module M, std::shared_ptr<Compiler> Native, bool IsDraft);
  Variant(StoredProgram Stored, std::shared_ptr<Compiler> Native);

  struct Entry {
    RuleBody Body;
    /// For Machine::Job.
    const void *Engine;
  };
  /// The code that a run starts with. For Engine::Jit it may wait for a
  /// compile.
  Entry choose() {
    if (RuleBody Ready = NativeEntry.load(std::memory_order_acquire))
      return {Ready, nullptr};
    return chooseTier();
  }
  /// Engine::Jit once any of it is native.
  Engine engine() const {
    return HasNativeCode.load(std::memory_order_relaxed) ? Engine::Jit
                                                         : Engine::Interpreter;
  }
  void prepare();
  std::string listing(Listing Form) const;

  const analysis::Program Lowered;

private:
  class Climber;

  Entry chooseTier();
  void compileWhole();
  bool canAfford(std::size_t Size);
  // These need Compiling, and a large stack.
  jit::Builder &builder();
  bool loadCached(bool Whole);
  void compile(const analysis::Unit *Wanted);
  void install(std::unique_ptr<jit::Code> Linked);

  const std::shared_ptr<Compiler> Native;
  /// Only for Engine::Auto.
  std::unique_ptr<interp::Tiers> Tiers;
  std::optional<interp::Code> Interpreted;
  Mutex Compiling;
  std::optional<jit::Builder> Building;
  std::vector<std::unique_ptr<jit::Code>> Compiled;
  std::atomic<RuleBody> NativeEntry = nullptr;
  std::atomic<bool> HasNativeCode = false;
};

} // namespace metajit::detail

#endif
