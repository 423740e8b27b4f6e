//===- Console.h - Messages on standard error -------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_CONSOLE_H
#define METAJIT_TOOLS_IO_CONSOLE_H

#include "metajit/Diagnostic.h"

#include <chrono>
#include <string>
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
/// Says so, with no memory of its own.
void printOutOfMemory();
/// Has printDiagnostics() write a line of JSON for each, or text again.
void useJsonDiagnostics(bool Wanted);

/// As "12.3 MB" and "0.250 ms".
std::string formatSize(double Bytes);
std::string formatTime(std::chrono::nanoseconds Time);
/// The margin for something nested \p Depth deep. Past a screen's width the
/// depth is a number, or a deep tree would print in quadratic space.
std::string indentation(std::size_t Depth);

} // namespace metajit::cli

#endif
