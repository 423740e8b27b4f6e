//===- NoJit.cpp - What stands for the JIT where there is no LLVM ---------===//
//
// The API knows the JIT only through JIT/Jit.h, and the linker gives it either
// lib/JIT or this file. So the library and metajit::runtime are made of the
// same objects. The API asks hasJit() before it relies on any of these.
//
//===----------------------------------------------------------------------===//

#include "JIT/Jit.h"
#include "Support/LargeStack.h"
#include "metajit/System.h"

using namespace metajit;
using namespace metajit::jit;

bool metajit::hasJit() { return false; }

[[noreturn]] static void refuse() {
  throw Failure("this build of metajit has no JIT");
}

struct Builder::Impl {};
Builder::Builder(const analysis::Program &, const Settings &,
                 std::span<const PartLink>, std::string_view) {}
Builder::~Builder() = default;

std::unique_ptr<Code> Builder::compile(const analysis::Unit *) { refuse(); }
std::unique_ptr<Code> Builder::reuse(const SavedUnit &) { return nullptr; }
std::set<std::string, std::less<>> Builder::takeChangedRules() { return {}; }
std::unique_ptr<Code> Builder::readWhole() { return nullptr; }
std::vector<SavedUnit> Builder::readUnits() { return {}; }
void Builder::writeUnits(std::span<const SavedUnit>) {}

std::string jit::listing(const analysis::Program &, const Settings &, bool) {
  refuse();
}

std::string jit::makeObject(const ObjectContents &, const ObjectOptions &) {
  refuse();
}

std::string jit::cacheProblem(const Settings &) { return {}; }
bool jit::canAfford(std::size_t) { return false; }

// With nothing to compile there is no thread in the background.

void jit::inBackground(std::function<void()> Work) { Work(); }

void jit::tellHost(const std::function<void()> &Work) {
  callHost([&] { Work(); });
}

std::atomic<bool> jit::HasStrandedJobs = false;
void jit::restartThread() {}
