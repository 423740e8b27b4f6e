//===- CodeGen.h - From the IR to LLVM IR -----------------------*- C++ -*-===//

#ifndef METAJIT_CODEGEN_CODEGEN_H
#define METAJIT_CODEGEN_CODEGEN_H

#include "Analysis/Program.h"
#include "Runtime/State.h"

namespace llvm {
class Module;
} // namespace llvm

namespace metajit::codegen {

/// The entry rule as a RuleBody, in code that has the whole program.
constexpr const char *EntryName = "metajit.entry";
/// An array of Export, which ends with one that has no body.
constexpr const char *ExportsName = "metajit.parts";
struct Export {
  std::uint64_t Part;
  PartBody Body;
};

/// Adds a function for each root of \p Wanted, or else for each rule of \p P,
/// to
/// \p Into, whose data layout is set. The code holds no address of this
/// process. It scans \p VectorBytes at a time.
void generate(const analysis::Program &P, const analysis::Unit *Wanted,
              unsigned VectorBytes, llvm::Module &Into);

} // namespace metajit::codegen

#endif
