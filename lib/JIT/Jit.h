//===- Jit.h - Native code for a program ------------------------*- C++ -*-===//

#ifndef METAJIT_JIT_JIT_H
#define METAJIT_JIT_JIT_H

#include "Analysis/Program.h"
#include "Runtime/State.h"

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

/// Linked native code, which is freed with this.
class Code {
public:
  virtual ~Code() = default;
  virtual RuleBody entry() const = 0;
};

// These throw Failure, and need a large stack.

/// Also writes the code to the cache.
std::unique_ptr<Code> compile(const analysis::Program &P, const Settings &With);
/// Null unless the cache has sound code for \p P.
std::unique_ptr<Code> loadCached(const analysis::Program &P,
                                 const Settings &With);
/// What compile() would make, as LLVM IR or as assembly.
std::string listing(const analysis::Program &P, const Settings &With,
                    bool Assembly);

/// Runs \p Work on another thread, after earlier such work. The end of the
/// process does not wait for it.
void inBackground(std::function<void()> Work);

} // namespace metajit::jit

#endif
