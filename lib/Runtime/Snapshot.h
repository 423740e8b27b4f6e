//===- Snapshot.h - The state of a run, for an Observer ---------*- C++ -*-===//

#ifndef METAJIT_SNAPSHOT_H
#define METAJIT_SNAPSHOT_H

#include "metajit/Observer.h"

namespace metajit {

class Machine;

/// The grammar's stacks, variables and symbols as text, without those that are
/// empty or were never set.
Snapshot takeSnapshot(Machine &M);

} // namespace metajit

#endif
