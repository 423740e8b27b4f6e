//===- Jit.cpp - Native code for a program --------------------------------===//

#include "JIT/Stages.h"

using namespace metajit;
using namespace metajit::jit;

std::unique_ptr<Code> jit::compile(const analysis::Program &P,
                                   const Settings &With) {
  Target For = targetFor(With);
  std::string Object = translate(P, For, Form::Object);
  CacheEntry(P, For, With.CacheDirectory).write(Object);
  return link(Object, With);
}

std::unique_ptr<Code> jit::loadCached(const analysis::Program &P,
                                      const Settings &With) {
  if (With.CacheDirectory.empty())
    return nullptr;
  std::optional<std::string> Object =
      CacheEntry(P, targetFor(With), With.CacheDirectory).read();
  return Object ? link(*Object, With) : nullptr;
}

std::string jit::listing(const analysis::Program &P, const Settings &With,
                         bool Assembly) {
  return translate(P, targetFor(With), Assembly ? Form::Assembly : Form::LLVM);
}
