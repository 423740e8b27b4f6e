//===- Stages.h - The steps from a program to native code -------*- C++ -*-===//

#ifndef METAJIT_JIT_STAGES_H
#define METAJIT_JIT_STAGES_H

#include "JIT/Jit.h"

namespace llvm {
class Module;
class TargetMachine;
} // namespace llvm

namespace llvm::orc {
class ObjectLinkingLayer;
} // namespace llvm::orc

namespace metajit::jit {

struct Target {
  std::string Cpu, Features;
  bool KeepsFrames = false;
  /// Empty means that of this process.
  std::string Triple;
};
Target targetFor(const Settings &With);
/// Does nothing, unless the program links OtherTargets.cpp.
void registerOtherTargets();
std::unique_ptr<llvm::TargetMachine> makeMachine(const Target &For);

enum class Form { LLVM, Assembly, Object };
std::string translate(const analysis::Program &P, const analysis::Unit *Parts,
                      const Target &For, Form Wanted);
/// The same for whatever \p Fill generates into an empty module.
using ModuleFiller = std::function<void(llvm::Module &, unsigned VectorBytes)>;
std::string translate(const ModuleFiller &Fill, const Target &For, Form Wanted);

std::unique_ptr<Code> link(std::string_view Object, bool IsWhole,
                           const Settings &With);
void showToTools(llvm::orc::ObjectLinkingLayer &Linker, const Settings &With);

/// The place of one program's object code in the cache. Whatever goes wrong
/// with the cache only makes it miss.
class Cache {
public:
  Cache(const analysis::Program &P, const Target &For, std::string Directory);
  /// A program has up to two entries.
  enum Entry : char { Whole = 'w', Units = 'u' };
  std::vector<std::string> read(Entry Which) const;
  void write(Entry Which, std::span<const std::string> Objects) const;

private:
  std::string Directory;
  /// Empty if there is no cache.
  std::string ProgramKey;
};

} // namespace metajit::jit

#endif
