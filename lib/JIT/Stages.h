//===- Stages.h - The steps from a program to native code -------*- C++ -*-===//
//
// Builder (Jit.cpp) drives these. Compile.cpp has CodeGen fill an LLVM module,
// Passes.cpp turns that into object code, Cache.cpp keeps such code between
// processes, and Link.cpp makes it callable. Only lib/JIT includes this header.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_JIT_STAGES_H
#define METAJIT_JIT_STAGES_H

#include "Analysis/Signature.h"
#include "JIT/Jit.h"

namespace llvm {
class Module;
class TargetMachine;
class raw_pwrite_stream; // NOLINT: the name is LLVM's.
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

enum class Form { LLVM, Assembly, Object, QuickObject };
void runPasses(llvm::TargetMachine &Machine, llvm::Module &Module, Form Wanted,
               llvm::raw_pwrite_stream &Out);
std::string translate(const analysis::Program &P, const analysis::Unit *Parts,
                      const Target &For, Form Wanted);
/// The same for whatever \p Fill generates into an empty module.
using ModuleFiller = std::function<void(llvm::Module &, unsigned VectorBytes)>;
std::string translate(const ModuleFiller &Fill, const Target &For, Form Wanted);

/// What a unit is linked for.
struct Binding {
  const analysis::Program &P;
  std::span<const PartLink> Links;
  /// From the program that it was compiled for.
  analysis::Renumbering Numbers;
};
/// \p Unit is null for a whole program.
std::unique_ptr<Code> link(std::string_view Object, const Binding *Unit,
                           const Settings &With);
void showToTools(llvm::orc::ObjectLinkingLayer &Linker, const Settings &With);

/// A folder of entries, each a list of strings. Whatever goes wrong with it
/// only makes it miss.
class Cache {
public:
  /// With no \p Directory it holds nothing. Entries are for this build and for
  /// \p Machine alone.
  Cache(std::string Directory, std::string_view Machine);
  bool isUsable() const { return !Setting.empty(); }

  /// A short name for any \p Description.
  static std::string nameFor(std::string_view Description);
  std::vector<std::string> read(std::string_view Name) const;
  void write(std::string_view Name,
             const std::vector<std::string_view> &All) const;

private:
  std::string Directory, Setting;
};

} // namespace metajit::jit

#endif
