//===- Fuzz.h - The fuzz targets --------------------------------*- C++ -*-===//
//
// A target takes any bytes, and aborts if the library breaks a promise.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_TOOLS_FUZZ_FUZZ_H
#define METAJIT_TOOLS_FUZZ_FUZZ_H

#include "metajit/Metajit.h"

namespace metajit::fuzz {

/// These two take a byte of options, a grammar, "\n---\n" and an input.
void loadAndRun(Notation Syntax, std::string_view Data);
void compareEngines(std::string_view Data);

/// These take just a LISP form, and assembly.
void readLisp(std::string_view Data);
void assemble(std::string_view Data);

/// Aborts unless \p Holds.
void expect(bool Holds, std::string_view Promise, std::string_view Detail = {});
/// The text of \p All, which must hold an error and be safe on a terminal.
std::string checkErrors(const Diagnostics &All);

} // namespace metajit::fuzz

#endif
