//===- EachEngine.h - Running a test on each engine -------------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_EACHENGINE_H
#define METAJIT_UNITTESTS_EACHENGINE_H

#include "Catch.h"
#include "metajit/Options.h"
#include "metajit/System.h"

namespace metajit::test {

/// Makes the test that calls it run once for each of \p Engines that this build
/// has.
inline Engine eachOf(std::vector<Engine> Engines) {
  if (!hasJit())
    std::erase(Engines, Engine::Jit);
  return GENERATE_COPY(from_range(Engines));
}

} // namespace metajit::test

#endif
