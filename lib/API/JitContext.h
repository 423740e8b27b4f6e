//===- JitContext.h - What a grammar's programs share -----------*- C++ -*-===//

#ifndef METAJIT_API_JITCONTEXT_H
#define METAJIT_API_JITCONTEXT_H

#include "JIT/Jit.h"
#include "Support/Mutex.h"
#include "Transforms/Pipeline.h"
#include "metajit/Grammar.h"

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <sys/types.h>
#include <vector>

namespace metajit::detail {

/// What the executables of one grammar share: the settings for native code, the
/// statistics and the log, and the units that a later version can use. A
/// compile in the background may keep it alive after its grammar has gone.
class JitContext : public std::enable_shared_from_this<JitContext> {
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
  /// Called when the grammar is freed, as the host's log may go with it.
  void stopLogging();

  /// The units for a purpose, which the next version of the grammar inherits.
  std::vector<jit::SavedUnit> units(transforms::Purpose For);
  void setUnits(transforms::Purpose For, std::vector<jit::SavedUnit> All);
  /// Takes those of \p Older for each purpose that has none, and becomes its
  /// heir.
  void inherit(JitContext &Older);
  /// Hands the heir, if there is one by now, a unit that has just been
  /// compiled.
  void bequeath(transforms::Purpose For, jit::SavedUnit Late);
  /// The units that have been so handed over since the last call.
  std::vector<jit::SavedUnit> takeLateUnits(transforms::Purpose For);

  const Engine Use;
  const jit::Settings Target;
  /// The name of the grammar's file.
  const std::string Name;
  /// The process in which a later version is being made ready to take its
  /// place, or 0. It then starts no unit, since that version would have to wait
  /// for it. A child of fork() could inherit a flag that nobody would clear.
  std::atomic<pid_t> YieldsIn = 0;

private:
  /// Guards the members down to Heir.
  Mutex Counting;
  Statistics Costs;
  std::map<unsigned, std::vector<jit::SavedUnit>> Units, LateUnits;
  std::weak_ptr<JitContext> Heir;
  /// Shared while Log is called, and exclusive while it is cleared.
  Mutex Logging;
  std::function<void(std::string_view)> Log;
};

} // namespace metajit::detail

#endif
