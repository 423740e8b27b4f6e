//===- Host.h - A program that has the library as its guest -----*- C++ -*-===//

#ifndef METAJIT_TEST_HOST_INPUTS_HOST_H
#define METAJIT_TEST_HOST_INPUTS_HOST_H

#include "metajit/Metajit.h"

#include <functional>
#include <source_location>
#include <string>

namespace host {

/// From the command line.
extern metajit::Engine Use;
extern int Rounds;

/// Ends the process with a message unless \p Holds.
void expect(bool Holds,
            std::source_location Where = std::source_location::current());
/// A META S grammar of \p Rules that starts at S.
metajit::Grammar load(const std::string &Rules, metajit::Options How);
/// The exit status of a child process that does \p Work and calls exit(); or
/// 128 and the signal that ended it, as one does if it hangs.
int inChild(const std::function<int()> &Work);

/// Counts words. It has enough rules that a compile takes some time.
metajit::Grammar loadCounter(metajit::Options How);
/// Runs such a grammar on some kilobytes, and checks the result.
void count(const metajit::Grammar &Counter);

void exits();
void forks();
void forksInCallbacks();
void lateRuns();
void signals();
void callerStack();
void threadEnds();
void addressSpace();
void risingLimits();
void noRoomToCompile();

} // namespace host

#endif
