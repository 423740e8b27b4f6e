//===- CodeGen.h - From the IR to LLVM IR -----------------------*- C++ -*-===//

#ifndef METAJIT_CODEGEN_CODEGEN_H
#define METAJIT_CODEGEN_CODEGEN_H

#include "Analysis/Program.h"

namespace llvm {
class Module;
} // namespace llvm

namespace metajit::codegen {

/// The one exported symbol: the entry rule, as a RuleBody.
constexpr const char *EntryName = "metajit.entry";
/// A function of Runtime/Abi.h is imported under its name with this in front.
constexpr const char *AbiPrefix = "metajit.";

/// Adds a function for each rule of \p P to \p Into, whose data layout is set.
/// The code holds no address of this process. It scans \p VectorBytes at a
/// time.
void generate(const analysis::Program &P, unsigned VectorBytes,
              llvm::Module &Into);

} // namespace metajit::codegen

#endif
