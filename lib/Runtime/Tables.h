//===- Tables.h - What the runtime knows of a program -----------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_TABLES_H
#define METAJIT_RUNTIME_TABLES_H

#include "Runtime/Lexicon.h"
#include "Runtime/Operation.h"
#include "Support/Thresholds.h"

#include <vector>

namespace metajit {

/// What Memo::grow needs to know of a left-recursive rule; see ir::Rule.
struct Recursion {
  std::uint32_t Seed;
  std::uint32_t Cycle : 30, IsMemoized : 1, MakesNodes : 1;
};

/// Generated code refers to all of this by index, and so holds no address.
struct Tables {
  struct OperationCall {
    const Operation *Op;
    std::size_t NumArgs;
  };
  std::vector<OperationCall> Operations;
  /// The name of each slot; one that is empty is not shown to users.
  std::vector<std::string> SlotNames;
  /// For each probe, whether it stands inside a token.
  std::vector<bool> IsInToken;
  std::size_t MaxArgs = 1, NumProbes = 0, NumLastCalls = 0;
  /// A bound on the stack that one call of a rule takes.
  std::size_t FrameSize = 0;
  bool UsesStore = false, DefersTabs = false;
  /// Nodes are written after their children; see TreeBuilder.h.
  bool IsPostorder = false;
  bool HasLeafRuns = false;
  const Lexicon *Words = nullptr;
  Thresholds Sizes;
};

} // namespace metajit

#endif
