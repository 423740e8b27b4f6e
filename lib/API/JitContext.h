//===- JitContext.h - What a grammar's programs share -----------*- C++ -*-===//

#ifndef METAJIT_API_JITCONTEXT_H
#define METAJIT_API_JITCONTEXT_H

#include "JIT/Jit.h"
#include "Support/Mutex.h"
#include "Transforms/Pipeline.h"
#include "metajit/Grammar.h"

#include <chrono>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace metajit::detail {

/// What the executables of one grammar share: the settings for native code, the
/// statistics and the log, and the units that a later version can use. A
/// compile in the background may keep it alive after its grammar has gone.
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
  /// Called when the grammar is freed, as the host's log may go with it.
  void stopLogging();

  /// The units for a purpose, which the next version of the grammar inherits.
  std::vector<jit::SavedUnit> units(transforms::Purpose For);
  void setUnits(transforms::Purpose For, std::vector<jit::SavedUnit> All);
  /// Takes those of \p Older for each purpose that has none.
  void inherit(JitContext &Older);

  const Engine Use;
  const jit::Settings Target;
  /// The name of the grammar's file.
  const std::string Name;

private:
  /// Guards Costs and Units.
  Mutex Counting;
  Statistics Costs;
  std::map<unsigned, std::vector<jit::SavedUnit>> Units;
  /// Shared while Log is called, and exclusive while it is cleared.
  Mutex Logging;
  std::function<void(std::string_view)> Log;
};

} // namespace metajit::detail

#endif
