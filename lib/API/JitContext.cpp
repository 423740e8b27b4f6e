//===- JitContext.cpp - What a grammar's programs share -------------------===//

#include "API/JitContext.h"

#include <mutex>
#include <shared_mutex>
#include <utility>

using namespace metajit;
using namespace metajit::detail;

void JitContext::record(std::chrono::steady_clock::time_point Start,
                        Origin From, std::size_t Count) {
  auto Time = std::chrono::steady_clock::now() - Start;
  {
    std::lock_guard Lock(Counting);
    Costs.CompileTime += Time;
    Costs.Compiles += From == Compiled;
    Costs.CacheHits += From == Cached;
  }
  constexpr const char *Verbs[] = {
      "compiled: ", "read from the cache: ", "kept from the last version: "};
  log(Verbs[From] + std::to_string(Count) + " functions in " +
      std::to_string(Time / std::chrono::microseconds(1)) + " us");
}

std::vector<jit::SavedUnit> JitContext::units(transforms::Purpose For) {
  std::lock_guard Lock(Counting);
  auto Found = Units.find(For.index());
  return Found == Units.end() ? std::vector<jit::SavedUnit>() : Found->second;
}

void JitContext::setUnits(transforms::Purpose For,
                          std::vector<jit::SavedUnit> All) {
  std::lock_guard Lock(Counting);
  Units[For.index()] = std::move(All);
}

void JitContext::inherit(JitContext &Older) {
  std::unique_lock Theirs(Older.Counting);
  auto Copies = Older.Units;
  Older.Heir = weak_from_this();
  Theirs.unlock();
  std::lock_guard Ours(Counting);
  Units.merge(Copies);
}

void JitContext::bequeath(transforms::Purpose For, jit::SavedUnit Late) {
  std::unique_lock Ours(Counting);
  std::shared_ptr<JitContext> Next = Heir.lock();
  Ours.unlock();
  if (!Next)
    return;
  std::lock_guard Theirs(Next->Counting);
  Next->LateUnits[For.index()].push_back(std::move(Late));
}

std::vector<jit::SavedUnit> JitContext::takeLateUnits(transforms::Purpose For) {
  std::lock_guard Lock(Counting);
  return std::exchange(LateUnits[For.index()], {});
}

Statistics JitContext::statistics() {
  std::lock_guard Lock(Counting);
  return Costs;
}

void JitContext::log(const std::string &Line) {
  std::shared_lock Lock(Logging);
  if (Log)
    jit::tellHost([&] { Log(Line); });
}

void JitContext::stopLogging() {
  std::unique_lock Lock(Logging);
  Log = nullptr;
}
