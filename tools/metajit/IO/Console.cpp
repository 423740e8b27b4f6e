//===- Console.cpp - Messages on standard error ---------------------------===//

#include "IO/Console.h"
#include "IO/Failure.h"
#include "IO/Progress.h"

#include <cerrno>
#include <cstdlib>
#include <poll.h>
#include <unistd.h>

using namespace metajit;

int cli::writeAll(int Descriptor, std::string_view Bytes) {
  while (!Bytes.empty()) {
    ssize_t Written = write(Descriptor, Bytes.data(), Bytes.size());
    if (Written >= 0) {
      Bytes.remove_prefix(Written);
    } else if (errno == EAGAIN) {
      // Whoever shares the pipe or terminal has made it non-blocking.
      pollfd Ready{Descriptor, POLLOUT};
      poll(&Ready, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

static std::string_view environment(const char *Name) {
  const char *Value = std::getenv(Name);
  return Value ? Value : "";
}

bool cli::consoleIsTerminal() {
  static const bool Is = isatty(STDERR_FILENO) && environment("TERM") != "dumb";
  return Is;
}

void cli::printMessage(std::string_view Text) {
  std::unique_lock Hidden = Progress::hide();
  // There is nowhere left to report a failure of this.
  writeAll(STDERR_FILENO, Text);
}

/// It is set while the options are read, before there is another thread.
static bool WritesJson = false;

void cli::useJsonDiagnostics(bool Wanted) { WritesJson = Wanted; }

void cli::printDiagnostics(const Diagnostics &All) {
  bool Color = consoleIsTerminal() && environment("NO_COLOR").empty();
  std::string Text;
  for (Diagnostic D : All) {
    D.Message += adviceFor(D);
    if (!WritesJson && D.File.empty() && !D.Line)
      D.File = "metajit";
    Text += WritesJson ? D.json() : D.format(Color);
  }
  printMessage(Text);
}

void cli::printOutOfMemory() {
  printMessage(
      WritesJson
          ? R"({"severity":"error","kind":"memory-limit","file":"","message":")"
          : "metajit: error: ");
  printMessage(
      "the system has no more memory to give; --max-memory sets a lower limit");
  printMessage(WritesJson ? "\"}\n" : "\n");
}
