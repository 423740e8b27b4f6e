//===- Main.cpp - The metajit program -------------------------------------===//
//
// A client of the library's public headers, and of nothing else in it.
//
//===----------------------------------------------------------------------===//

#include "Console.h"
#include "Driver.h"
#include "Output.h"
#include "Repl.h"
#include "Signals.h"
#include "Watch.h"

#include <fcntl.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::cli;

/// All output has been written by now. Running no destructors saves freeing the
/// grammar, and waiting for a compile that nothing needs any more.
[[noreturn]] static void finish(ExitStatus Status) {
  _exit(static_cast<int>(Status));
}

/// If a standard stream is closed, the next file opened would stand in for it.
/// Its place is taken by one on which each use fails, as it would have.
static void reserveStandardStreams() {
  for (int Stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    if (fcntl(Stream, F_GETFD) < 0)
      open("/dev/null", Stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

[[noreturn]] static void run(const Settings &Asked) {
  if (!Asked.Answer.empty()) {
    Output Out("-");
    Out.write(Asked.Answer);
    Out.commit();
    finish(ExitStatus::Accepted);
  }
  if (Asked.Watch)
    watch(Asked);
  Grammar Loaded = loadGrammar(Asked);
  if (!Asked.Repl)
    finish(runGrammar(Asked, Loaded));
  runRepl(Asked, Loaded);
  finish(ExitStatus::Accepted);
}

int main(int Count, char **Words) {
  reserveStandardStreams();
  handleSignals();
  try {
    run(parseCommandLine(std::span(Words, Count).subspan(Count > 0)));
  } catch (const Failure &Failed) {
    printDiagnostics(Failed.Errors);
    finish(Failed.Status);
  } catch (const std::bad_alloc &) {
    printMessage("metajit: error: the system has no more memory to give; "
                 "--max-memory sets a lower limit\n");
    finish(ExitStatus::LimitReached);
  } catch (const std::exception &Error) {
    printDiagnostics({{Severity::Error, Error.what()}});
    finish(ExitStatus::Unusable);
  }
}
