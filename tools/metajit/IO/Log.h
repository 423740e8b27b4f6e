//===- Log.h - The log that -v prints ---------------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_LOG_H
#define METAJIT_TOOLS_IO_LOG_H

#include <functional>
#include <string_view>

namespace metajit::cli {

/// A function, for any thread, that writes a line and the time to standard
/// error.
std::function<void(std::string_view)> openLog();

} // namespace metajit::cli

#endif
