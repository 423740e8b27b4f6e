//===- Jit.h - Native code for a program ------------------------*- C++ -*-===//
//
// This is all that the API knows of the JIT. Where there is no LLVM, the linker
// takes these functions from NoJIT/NoJit.cpp.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_JIT_JIT_H
#define METAJIT_JIT_JIT_H

#include "Analysis/Program.h"
#include "Runtime/State.h"
#include "metajit/Grammar.h"

#include <atomic>
#include <set>
#include <span>
#include <stdexcept>

namespace metajit::jit {

struct Settings {
  /// As LLVM names it. Empty means the host's.
  std::string Cpu;
  /// Empty means no cache.
  std::string CacheDirectory;
  /// Show the names of rules to these tools, and keep frames that they can
  /// walk.
  bool ForPerf = false, ForGdb = false;
};

/// LLVM could not do its job, as where the system allows no executable memory.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The object of a unit with the signatures of its parts, as bytes. It belongs
/// to no program, and serves each that has some of those parts.
using SavedUnit = std::shared_ptr<const std::string>;

/// Linked native code, which is freed with this.
class Code {
public:
  virtual ~Code() = default;
  /// Null unless it has the whole program.
  RuleBody Entry = nullptr;
  std::vector<std::pair<analysis::PartId, PartBody>> Parts;
  /// For a unit, the parts that it calls through their links.
  std::vector<analysis::PartId> Callees;
  /// For a unit, the bytes that it was linked from.
  SavedUnit Saved;
  /// The Unit::Size of a quick unit, and otherwise 0.
  std::size_t QuickSize = 0;
};

/// Makes native code for one program, whole or a unit at a time, and keeps it
/// in the cache. Its functions throw Failure, and must not run at the same
/// time. They must be called through runOnLargeStack(), which also keeps fork()
/// from cutting LLVM short.
class Builder {
public:
  /// \p Links has one for each part, through which units call the parts that
  /// they lack. It, \p P and \p With must outlive the builder and its code.
  /// \p Lineage is the same for programs that are likely to be versions of each
  /// other.
  Builder(const analysis::Program &P, const Settings &With,
          std::span<const PartLink> Links, std::string_view Lineage);
  ~Builder();

  /// If \p Wanted is null it is the whole program, which also goes to the
  /// cache.
  std::unique_ptr<Code> compile(const analysis::Unit *Wanted);
  /// Links \p Unit for the parts that it fits and that have no code yet. Gives
  /// null if there are none.
  std::unique_ptr<Code> reuse(const SavedUnit &Unit);

  /// The names of the rules that have had code in such a unit, which no longer
  /// fits. Each is given only once.
  std::set<std::string, std::less<>> takeChangedRules();

  /// Null unless the cache has the whole program.
  std::unique_ptr<Code> readWhole();
  /// The units in the cache for this program, or else for the last one of its
  /// lineage.
  std::vector<SavedUnit> readUnits();
  void writeUnits(std::span<const SavedUnit> All);

private:
  struct Impl;
  std::unique_ptr<Impl> Held;
};

/// What compile() would make, as LLVM IR or as assembly.
std::string listing(const analysis::Program &P, const Settings &With,
                    bool Assembly);

/// What goes into the object file of a grammar; see Runtime/Compiled.h.
struct ObjectContents {
  std::string Version, Image;
  /// Each has a label, which a debugger shows in the names of its functions.
  std::vector<std::pair<std::string, std::unique_ptr<analysis::Program>>>
      Programs;
};
/// Compiles each program whole, as Builder does. Throws Failure.
std::string makeObject(const ObjectContents &Contents,
                       const ObjectOptions &How);

/// Why the cache in \p With cannot be used, or nothing if it can or there is
/// none.
std::string cacheProblem(const Settings &With);

/// Whether there is memory to compile so many expressions. LLVM aborts the
/// process if it runs out. This reads a few files of the system.
bool canAfford(std::size_t NumExprs);

/// Runs \p Work on another thread, after earlier such work. The end of the
/// process does not wait for it. A fork() may come wherever it is outside a
/// CriticalSection, and the child then starts it again.
void inBackground(std::function<void()> Work);
/// As callHost(), but the thread in the background skips \p Work once the
/// process is exiting, when the host's static objects go.
void tellHost(const std::function<void()> &Work);

/// These two are for resumeBackground(), which every run calls.
extern std::atomic<bool> HasStrandedJobs;
void restartThread();
/// Takes up the work that lost its thread, as in a child of fork().
inline void resumeBackground() {
  if (HasStrandedJobs.load(std::memory_order_relaxed)) [[unlikely]]
    restartThread();
}

} // namespace metajit::jit

#endif
