//===- Signals.h - Ending cleanly on a signal -------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_SIGNALS_H
#define METAJIT_TOOLS_IO_SIGNALS_H

#include <atomic>
#include <string>
#include <string_view>

namespace metajit::cli {

/// From here on a signal that ends the program first removes the unfinished
/// output and the progress line. A closed pipe ends it quietly, with status 2.
void handleSignals();

/// Names the file to remove then, or none. \p Path must stay valid.
void removeOnSignal(const char *Path);

/// Makes Ctrl-C set the returned flag, and interrupt a read, and nothing more.
std::atomic<bool> &catchInterrupts();

/// Touching a mapped page that a file has lost raises SIGBUS. While this lives,
/// such a fault in \p Mapped on this thread ends the program with \p Message.
class MappingGuard {
public:
  MappingGuard(std::string_view Mapped, std::string Message);
  MappingGuard(const MappingGuard &) = delete;
  MappingGuard &operator=(const MappingGuard &) = delete;
  ~MappingGuard();

  const std::string_view Mapped;
  const std::string Message;
};

} // namespace metajit::cli

#endif
