//===- Main.cpp - The metajit program -------------------------------------===//
//
// A client of the library's public headers, and of nothing else in it.
//
//===----------------------------------------------------------------------===//

#include "IO/Console.h"
#include "IO/Output.h"
#include "IO/Signals.h"
#include "Options/CommandLine.h"
#include "Prompt/LispPrompt.h"
#include "Prompt/Repl.h"
#include "Run/Driver.h"
#include "Run/Watch.h"

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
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

/// Loading a large grammar takes less time than the page faults for its memory,
/// unless those are for huge pages. A small one never gets as far as these.
static void useHugePagesForHeap() {
#ifdef __GLIBC__
  // With larger pages there are few faults, and a huge page has 32 MB or more.
  if (sysconf(_SC_PAGESIZE) != 4 << 10)
    return;
  constexpr std::size_t Room = 64 << 20, Small = 256 << 10;
  mallopt(M_TOP_PAD, Room);
  mallopt(M_MMAP_THRESHOLD, Room / 2);
  mallopt(M_TRIM_THRESHOLD, 2 * Room);
  // The first block makes the heap grow.
  static void *volatile Probe;
  Probe = std::malloc(2 * Small);
  auto Top = reinterpret_cast<std::uintptr_t>(Probe);
  std::free(Probe);
  constexpr std::size_t HugePage = 2 << 20;
  std::size_t Gap = -Top % HugePage;
  // The second is never touched, and only brings the first huge page nearer.
  if (Gap > Small)
    Probe = std::malloc(Gap - Small);
  madvise(reinterpret_cast<void *>(Top + Gap), Room - HugePage, MADV_HUGEPAGE);
#endif
}

[[noreturn]] static void run(const Settings &Asked) {
  if (!Asked.Answer.empty()) {
    Output Out("-");
    Out.write(Asked.Answer);
    Out.commit();
    finish(ExitStatus::Accepted);
  }
  useHugePagesForHeap();
  if (Asked.Lisp) {
    runLispPrompt(Asked);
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
    printOutOfMemory();
    finish(ExitStatus::LimitReached);
  } catch (const std::exception &Error) {
    printDiagnostics({{Severity::Error, Error.what()}});
    finish(ExitStatus::Unusable);
  }
}
