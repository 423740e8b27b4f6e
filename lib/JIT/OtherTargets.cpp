//===- OtherTargets.cpp - The back ends for other machines ----------------===//
//
// Only the program `metajit` links this, for --target. A back end is many
// megabytes, and the library's clients compile for their own machine alone.
//
//===----------------------------------------------------------------------===//

#include "JIT/Stages.h"

#include "llvm/Support/TargetSelect.h"

#define METAJIT_REGISTER(Name)                                                 \
  LLVMInitialize##Name##TargetInfo();                                          \
  LLVMInitialize##Name##Target();                                              \
  LLVMInitialize##Name##TargetMC();                                            \
  LLVMInitialize##Name##AsmPrinter()

void metajit::jit::registerOtherTargets() {
#ifdef METAJIT_WITH_AArch64
  METAJIT_REGISTER(AArch64);
#endif
#ifdef METAJIT_WITH_X86
  METAJIT_REGISTER(X86);
#endif
}
