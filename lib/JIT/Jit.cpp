//===- Jit.cpp - Native code for a program --------------------------------===//

#include "JIT/Stages.h"

using namespace metajit;
using namespace metajit::jit;

struct Builder::Impl {
  const analysis::Program &P;
  const Settings &With;
  const Target For = targetFor(With);
  const Cache Stored{P, For, With.CacheDirectory};
  /// The objects of all units so far, which are one entry of the cache.
  std::vector<std::string> Units;
};

Builder::Builder(const analysis::Program &P, const Settings &With)
    : Held(new Impl{P, With}) {}

Builder::~Builder() = default;

std::unique_ptr<Code> Builder::compile(const analysis::Unit *Wanted) {
  std::string Object = translate(Held->P, Wanted, Held->For, Form::Object);
  if (!Wanted) {
    Held->Stored.write(Cache::Whole, {&Object, 1});
  } else if (!Held->With.CacheDirectory.empty()) {
    Held->Units.push_back(Object);
    Held->Stored.write(Cache::Units, Held->Units);
  }
  return link(Object, !Wanted, Held->With);
}

std::vector<std::unique_ptr<Code>> Builder::loadCached(bool Whole) {
  std::vector<std::string> Objects =
      Held->Stored.read(Whole ? Cache::Whole : Cache::Units);
  std::vector<std::unique_ptr<Code>> Linked;
  for (const std::string &Object : Objects)
    Linked.push_back(link(Object, Whole, Held->With));
  if (!Whole)
    Held->Units = std::move(Objects);
  return Linked;
}

std::string jit::listing(const analysis::Program &P, const Settings &With,
                         bool Assembly) {
  return translate(P, nullptr, targetFor(With),
                   Assembly ? Form::Assembly : Form::LLVM);
}
