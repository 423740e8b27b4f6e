//===- IdleMachine.h - The Machine that a thread keeps ----------*- C++ -*-===//
//
// A new Machine has to map a stack and grow its buffers, which costs more than
// a small parse does. So each thread keeps one between its runs, and frees it
// when it ends.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_IDLEMACHINE_H
#define METAJIT_IDLEMACHINE_H

#include <memory>

namespace metajit {

class Machine;

/// Null if this thread keeps none, as when it is inside a run already.
std::unique_ptr<Machine> takeIdleMachine();
/// Frees \p Idle instead if this thread keeps one already.
void keepIdleMachine(std::unique_ptr<Machine> Idle);

} // namespace metajit

#endif
