//===- Main.cpp - The metajit program -------------------------------------===//
//
// The program is a client of the library's public headers. Beyond those it
// shares only the self-contained headers of lib/Support/Standalone.
//
// Options/ reads the command line into Settings. Run/ loads the grammar and
// runs it over the inputs, for which Run/Driver.h is the place to start.
// Prompt/ has the two interactive modes, Inspect/ shows what a run does, and
// IO/ has the files, the terminal and the signals that they all use.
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
#include <sys/stat.h>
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

/// For a large grammar, the page faults on fresh memory take longer than
/// loading itself. So we make the heap grow in one large step, and ask for huge
/// pages for it. For a small \p Grammar the first few hundred kilobytes keep
/// small pages, so that it does not pay for clearing a huge one.
static void useHugePagesForHeap(const std::string &Grammar) {
#ifdef __GLIBC__
  // With larger pages there are few faults, and a huge page has 32 MB or more.
  if (sysconf(_SC_PAGESIZE) != 4 << 10)
    return;
  constexpr std::size_t Room = 64 << 20, Few = 256 << 10;
  // Loading takes some fifty bytes for each byte of the text.
  struct stat Status;
  const std::size_t Small =
      !stat(Grammar.c_str(), &Status) && std::size_t(Status.st_size) > Few / 50
          ? 0
          : Few;
  mallopt(M_TOP_PAD, Room);
  mallopt(M_MMAP_THRESHOLD, Room / 2);
  mallopt(M_TRIM_THRESHOLD, 2 * Room);
  // This block makes the heap grow, and shows where its free space starts.
  static void *volatile Block;
  Block = std::malloc(2 * Few);
  auto Top = reinterpret_cast<std::uintptr_t>(Block);
  std::free(Block);
  // A huge page is given only where nothing has been written yet, and malloc
  // has just written after that block.
  constexpr std::size_t HugePage = 2 << 20, Written = 3 * Few;
  const std::size_t Gap = Written + -(Top + Written) % HugePage;
  madvise(reinterpret_cast<void *>(Top + Gap), Room - 2 * HugePage,
          MADV_HUGEPAGE);
  // This one is never touched. It uses up addresses, so that the first huge
  // page starts only Small bytes further on.
  Block = std::malloc(Gap - Small);
#endif
}

[[noreturn]] static void run(const Settings &Asked) {
  if (!Asked.Answer.empty()) {
    Output Out("-");
    Out.write(Asked.Answer);
    Out.commit();
    finish(ExitStatus::Accepted);
  }
  useHugePagesForHeap(Asked.GrammarPath);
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
