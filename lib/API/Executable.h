//===- Executable.h - A program and its code --------------------*- C++ -*-===//

#ifndef METAJIT_API_EXECUTABLE_H
#define METAJIT_API_EXECUTABLE_H

#include "API/JitContext.h"
#include "Interp/Interpreter.h"
#include "JIT/Jit.h"
#include "Support/Mutex.h"
#include "Transforms/Pipeline.h"
#include "metajit/Grammar.h"

#include <atomic>
#include <memory>
#include <optional>

namespace metajit::detail {

/// A program that was compiled ahead of time; see Image.h.
struct StoredProgram {
  RuleBody Entry;
  /// It has no rules, but only what a run looks at: probes, words and a plan.
  ir::Module Shell;
  Tables Runtime;
};

class TieringPolicy;

/// The program of one purpose, with the code that runs it: the interpreter's,
/// native code, or some of each. Any number of threads may run it while another
/// compiles it.
class Executable : public std::enable_shared_from_this<Executable> {
public:
  Executable(ir::Module M, transforms::Purpose For,
             std::shared_ptr<JitContext> Native);
  /// A draft of the module of \p Loaded, which must outlive it. Only one run at
  /// a time may use this.
  Executable(const analysis::FactTable &Loaded, transforms::Purpose For,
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
  /// Gives Engine::Jit once any of it is native.
  Engine engine() const {
    return HasNativeCode.load(std::memory_order_relaxed) ? Engine::Jit
                                                         : Engine::Interpreter;
  }
  /// Makes all of it native. With \p ForEdits it is compiled as units, so that
  /// a later version of the grammar can keep the parts that have not changed.
  void prepare(bool ForEdits = false);
  /// Links those units of an earlier version that still fit.
  void takeInheritance();
  std::string listing(Listing Form) const;

  /// Only a draft changes it.
  analysis::Program Lowered;
  const transforms::Purpose For;

private:
  friend class TieringPolicy;

  Entry chooseTier(std::size_t Size);
  /// Runs \p Work on a large stack, while holding Compiling. If LLVM fails,
  /// Engine::Auto stays on the interpreter, and Engine::Jit throws.
  void withFallback(const std::function<void()> &Work);
  void giveUp(const std::exception &Cause);
  bool canAfford(std::size_t Size);

  // The callers of these hold Compiling, and are on a large stack. Those that
  // return bool say whether they have installed any code.
  jit::Builder &builder();
  bool readWhole();
  bool readUnits();
  /// Links what the version before has compiled since this one was made.
  bool takeLateUnits();
  bool reuse(std::span<const jit::SavedUnit> Units, JitContext::Origin From,
             std::chrono::steady_clock::time_point Start);
  void compileTheRest();
  /// One tuned unit that would replace all of the quick ones.
  analysis::Unit quickParts() const;
  /// Compiles \p Wanted, or the whole program if that is null. It calls
  /// \p WhenReady once the code is in place, and before it logs.
  void compile(const analysis::Unit *Wanted,
               const std::function<void()> &WhenReady = {});
  void install(std::unique_ptr<jit::Code> Linked);
  /// The units that some part still runs in.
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
  /// Null until the whole program is native in one piece.
  std::atomic<RuleBody> NativeEntry = nullptr;
  std::atomic<bool> HasNativeCode = false;
};

} // namespace metajit::detail

#endif
