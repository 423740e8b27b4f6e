//===- Assembling.cpp - Passing a translation to the Z80 emitter ----------===//

#include "Run/Assembling.h"

using namespace metajit;
using namespace metajit::cli;

ExitStatus Assembling::finish(const Z80Options &How) {
  Expected<std::string> Code = assembleZ80(Source, How);
  if (!Code) {
    Out.report(Code.error());
    return ExitStatus::Rejected;
  }
  Out.write(*Code);
  return ExitStatus::Accepted;
}
