//===- Deferred.h - Calls that wait for acceptance --------------*- C++ -*-===//
//
// What the host's actions do cannot be undone, so they wait until the input is
// accepted. The calls lie on the DeferredStack, each as its Operation, a count
// and that many operands. So backing up drops them and a memo replays them,
// with no code of their own for either.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_DEFERRED_H
#define METAJIT_DEFERRED_H

#include "Runtime/Operation.h"
#include "Runtime/Store.h"

#include <span>

namespace metajit::deferred {

/// Has \p Later run on \p Operands, unless this is backed up over.
void add(Store &Data, const Operation &Later, std::span<const Value> Operands);
inline bool any(const Store &Data) { return Data.Stacks[DeferredStack].Size; }
/// Makes the calls in order. Their exceptions pass through.
void runAll(Machine &M);

} // namespace metajit::deferred

#endif
