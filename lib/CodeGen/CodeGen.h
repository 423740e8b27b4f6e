//===- CodeGen.h - From the IR to LLVM IR -----------------------*- C++ -*-===//
//
// Each rule becomes a function of LLVM IR, and each expression in it a few
// blocks, much as one would write a recursive descent parser by hand. Every
// decision that needs an analysis has been made by the passes or by
// analysis::Program, so this is one walk over each rule. For
//
//   List <- '[' List* ']'
//
// the code is, in C:
//
//   Reached List(State *S, const char *pos, Word depth, Word byte) {
//     if (--depth == 0 || --S->Fuel < 0) poll(S, pos, depth);
//     if (byte != '[') goto fail;
//     pos += 1; byte = peek(pos);
//     while (byte == '[') {                    // The guard of the loop.
//       Reached inner = List(S, pos, depth, byte);
//       if (!inner.Pos) goto fail;             // No ']' can stand here.
//       pos = inner.Pos; byte = inner.Byte;
//     }
//     if (byte != ']') goto fail;
//     return {pos + 1, peek(pos + 1)};
//   fail:
//     return {nullptr};
//   }
//
// where peek(p) is `p != S->End ? *p : EndOfInput`. The other files sketch
// their code in the same way, and `--emit=llvm` shows the real thing.
// Interp/Steps.h says what each kind of expression must do, and Emitter.h is
// the place to read on.
//
//===----------------------------------------------------------------------===//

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
/// to \p Into, whose data layout is set. The code holds no address of this
/// process. It scans \p VectorBytes at a time.
void generate(const analysis::Program &P, const analysis::Unit *Wanted,
              unsigned VectorBytes, llvm::Module &Into);

} // namespace metajit::codegen

#endif
