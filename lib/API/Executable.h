//===- Executable.h - A program and its code --------------------*- C++ -*-===//

#ifndef METAJIT_API_EXECUTABLE_H
#define METAJIT_API_EXECUTABLE_H

#include "Interp/Interpreter.h"
#include "JIT/Jit.h"
#include "Support/Mutex.h"
#include "Transforms/Pipeline.h"
#include "metajit/Grammar.h"

#include <map>

namespace metajit::detail {

/// How the executables of one grammar get native code, and what that has cost.
class JitContext {
public:
  JitContext(const Options &Asked, jit::Settings Target, std::string Name)
      : Use(Asked.Use), Target(std::move(Target)), Name(std::move(Name)),
        Log(Asked.Log) {}

  enum Origin { Compiled, Cached, Inherited };
  /// Counts and logs \p Count parts that have got code since \p Start.
  void record(std::chrono::steady_clock::time_point Start, Origin From,
              std::size_t Count);
  Statistics statistics();
  void log(const std::string &Line);
  /// The host's log may be gone once its grammar is, and a compile may not be.
  void stopLogging();

  /// The units for a purpose, which the next version of the grammar inherits.
  std::vector<jit::SavedUnit> units(transforms::Purpose For);
  void setUnits(transforms::Purpose For, std::vector<jit::SavedUnit> All);
  /// Takes those of \p Older for each purpose that has none.
  void inherit(JitContext &Older);

  const Engine Use;
  const jit::Settings Target;
  /// Of the grammar's file.
  const std::string Name;

private:
  /// Guards these two.
  Mutex Counting;
  Statistics Costs;
  std::map<unsigned, std::vector<jit::SavedUnit>> Units;
  Mutex Logging;
  std::function<void(std::string_view)> Log;
};

/// A program that was compiled ahead of time; see Image.h.
struct StoredProgram {
  RuleBody Entry;
  /// It has no rules, but only what a run looks at: probes, words and a plan.
  ir::Module Shell;
  Tables Runtime;
};

class TieringPolicy;

class Executable : public std::enable_shared_from_this<Executable> {
public:
  Executable(ir::Module M, transforms::Purpose For,
             std::shared_ptr<JitContext> Native);
  Executable(StoredProgram Stored, transforms::Purpose For,
             std::shared_ptr<JitContext> Native);
  ~Executable();

  struct Entry {
    RuleBody Body;
    /// For Job::Engine.
    const void *Engine;
  };
  /// The code that a run on \p Size bytes starts with. For Engine::Jit it may
  /// wait for a compile.
  Entry choose(std::size_t Size) {
    if (RuleBody Ready = NativeEntry.load(std::memory_order_acquire))
      return {Ready, nullptr};
    return chooseTier(Size);
  }
  /// Engine::Jit once any of it is native.
  Engine engine() const {
    return HasNativeCode.load(std::memory_order_relaxed) ? Engine::Jit
                                                         : Engine::Interpreter;
  }
  /// Makes all of it native. \p ForEdits does so with units, of which a later
  /// version can use what has not changed.
  void prepare(bool ForEdits = false);
  /// Links those units of an earlier version that still fit.
  void takeInheritance();
  std::string listing(Listing Form) const;

  const analysis::Program Lowered;
  const transforms::Purpose For;

private:
  friend class TieringPolicy;

  Entry chooseTier(std::size_t Size);
  /// Runs \p Work on a large stack, and with Compiling. Where that fails,
  /// Engine::Auto stays on the interpreter.
  void withFallback(const std::function<void()> &Work);
  void giveUp(const std::exception &Cause);
  bool canAfford(std::size_t Size);
  // These need Compiling, and a large stack.
  jit::Builder &builder();
  bool readWhole();
  bool readUnits();
  bool reuse(std::span<const jit::SavedUnit> Units, JitContext::Origin From,
             std::chrono::steady_clock::time_point Start);
  void compileTheRest();
  /// All that is in quick units, as one that is not.
  analysis::Unit quickParts() const;
  /// Calls \p WhenReady as soon as the code is in place.
  void compile(const analysis::Unit *Wanted,
               const std::function<void()> &WhenReady = {});
  void install(std::unique_ptr<jit::Code> Linked);
  std::vector<jit::SavedUnit> units() const;

  const std::shared_ptr<JitContext> Native;
  /// Only for Engine::Auto.
  std::unique_ptr<TieringPolicy> Tiers;
  std::optional<interp::Code> Interpreted;
  Mutex Compiling;
  std::optional<jit::Builder> Building;
  bool HasReadUnits = false;
  /// Code that has been replaced stays, as a run may yet be in it.
  std::vector<std::unique_ptr<jit::Code>> Compiled;
  std::atomic<RuleBody> NativeEntry = nullptr;
  std::atomic<bool> HasNativeCode = false;
};

} // namespace metajit::detail

#endif
