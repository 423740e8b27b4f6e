//===- Console.h - Messages on standard error -------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_CONSOLE_H
#define METAJIT_TOOLS_IO_CONSOLE_H

#include "metajit/Diagnostic.h"

#include <string_view>

namespace metajit::cli {

/// Writes all of \p Bytes, and returns errno or 0. It is safe in a signal
/// handler.
int writeAll(int Descriptor, std::string_view Bytes);

/// Whether standard error is a terminal that obeys escape sequences.
bool consoleIsTerminal();

/// These may be called from any thread.
void printMessage(std::string_view Text);
void printDiagnostics(const Diagnostics &All);
/// Reports that memory has run out, without allocating any.
void printOutOfMemory();
/// Has printDiagnostics() write a line of JSON for each, or text again.
void useJsonDiagnostics(bool Wanted);

} // namespace metajit::cli

#endif
