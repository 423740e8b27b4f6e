//===- Tuning.h - Passes and thresholds from a seed -------------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_ENGINES_TUNING_H
#define METAJIT_UNITTESTS_ENGINES_TUNING_H

#include "RandomGrammar.h"
#include "Transforms/Pipeline.h"

#include <cstdlib>
#include <string>

/// The values of METAJIT_DISABLE and METAJIT_THRESHOLDS.
struct Tuning {
  std::string Disabled, Sizes;

  std::string str() const {
    return "METAJIT_DISABLE=" + Disabled + " METAJIT_THRESHOLDS=" + Sizes;
  }
  bool hasMemos() const { return Disabled.find("memoize") == Disabled.npos; }
  /// Makes it hold for the grammars that are loaded from now on.
  void apply() const {
    setenv("METAJIT_DISABLE", Disabled.c_str(), 1);
    setenv("METAJIT_THRESHOLDS", Sizes.c_str(), 1);
    setenv("METAJIT_VERIFY", "1", 1);
  }
};

inline unsigned setting(const char *Name, unsigned Default) {
  const char *Value = std::getenv(Name);
  return Value ? std::atoi(Value) : Default;
}

/// Whether \p Count grammars from the seed \p First on should be expected to
/// match something. A handful from any other seed than the usual may not.
inline bool isFairSample(unsigned First, unsigned Count) {
  return First == 1 || Count >= 30;
}

/// With \p ChangesTiers, Engine::Auto compiles some parts after a few ticks.
inline Tuning someTuning(RandomGrammar &Random, bool ChangesTiers) {
  Tuning With;
  if (Random.below(2))
    for (const std::string &Pass : metajit::transforms::optionalPasses())
      if (!Random.below(4))
        With.Disabled += (With.Disabled.empty() ? "" : ",") + Pass;
  metajit::Thresholds Sizes;
  // Of every three thresholds, it lowers none, one or two.
  unsigned Lowered = Random.below(3);
  for (auto [Name, Member] : metajit::Thresholds::all())
    if (Random.below(3) < Lowered)
      Sizes.*Member = Random.below(Random.below(2) ? 4 : 32);
  Sizes.TicksPerExpr =
      ChangesTiers ? Random.below(200) : metajit::Thresholds().TicksPerExpr;
  if (ChangesTiers) {
    Sizes.TicksPerUnit = Random.below(8000);
    Sizes.TicksPerCachedExpr = Sizes.InBackground = 0;
    Sizes.BytesPerTunedExpr = Random.below(2) ? Random.below(16) : UINT32_MAX;
    Sizes.TickBatch = Random.below(8);
    Sizes.MinLongLoop = Random.below(3);
  }
  With.Sizes = Sizes.str();
  return With;
}

#endif
