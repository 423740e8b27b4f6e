//===- Console.cpp - Messages on standard error ---------------------------===//

#include "IO/Console.h"
#include "IO/Failure.h"
#include "IO/Progress.h"

#include <array>
#include <cerrno>
#include <cstdio>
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

static std::string formatFixed(double Value, int Places, const char *Unit) {
  std::array<char, 64> Text;
  std::snprintf(Text.data(), Text.size(), "%.*f %s", Places, Value, Unit);
  return Text.data();
}

std::string cli::formatSize(double Bytes) {
  return Bytes < 1e3   ? formatFixed(Bytes, 0, "B")
         : Bytes < 1e6 ? formatFixed(Bytes / 1e3, 1, "kB")
         : Bytes < 1e9 ? formatFixed(Bytes / 1e6, 1, "MB")
                       : formatFixed(Bytes / 1e9, 2, "GB");
}

std::string cli::formatTime(std::chrono::nanoseconds Time) {
  return formatFixed(std::chrono::duration<double, std::milli>(Time).count(), 3,
                     "ms");
}

std::string cli::indentation(std::size_t Depth) {
  constexpr std::size_t Deepest = 40;
  if (Depth <= Deepest)
    return std::string(2 * Depth, ' ');
  return std::string(2 * Deepest, ' ') + '[' + std::to_string(Depth) + "] ";
}
