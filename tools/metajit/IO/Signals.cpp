//===- Signals.cpp - Ending cleanly on a signal ---------------------------===//

#include "IO/Signals.h"
#include "IO/Console.h"
#include "IO/Failure.h"
#include "IO/Progress.h"

#include <csignal>
#include <unistd.h>

using namespace metajit;
using namespace metajit::cli;

static std::atomic<const char *> Unfinished;
static std::atomic<bool> Interrupted;
static thread_local const MappingGuard *Guarded;

static void endOnSignal(int Signal, siginfo_t *Info, void *) {
  if (const char *Path = Unfinished)
    unlink(Path);
  Progress::eraseAtExit();

  const char *Address = static_cast<const char *>(Info->si_addr);
  bool LostPage = Signal == SIGBUS && Guarded &&
                  Address >= Guarded->Mapped.data() &&
                  Address < Guarded->Mapped.data() + Guarded->Mapped.size();
  if (LostPage)
    writeAll(STDERR_FILENO, Guarded->Message);
  if (LostPage || Signal == SIGPIPE)
    _exit(static_cast<int>(ExitStatus::Unusable));
  // A shell stops its script only if the program dies of the signal.
  std::signal(Signal, SIG_DFL);
  std::raise(Signal);
}

static void install(int Signal, void (*Handler)(int, siginfo_t *, void *)) {
  struct sigaction Action{};
  Action.sa_sigaction = Handler;
  Action.sa_flags = SA_SIGINFO;
  sigaction(Signal, &Action, nullptr);
}

void cli::handleSignals() {
  for (int Signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    // One that nohup or the shell has switched off stays off.
    struct sigaction Inherited{};
    sigaction(Signal, nullptr, &Inherited);
    if (Inherited.sa_handler != SIG_IGN)
      install(Signal, endOnSignal);
  }
  install(SIGPIPE, endOnSignal);
  install(SIGBUS, endOnSignal);
  // A write past `ulimit -f` then fails, as one to a full disk does.
  std::signal(SIGXFSZ, SIG_IGN);
}

void cli::removeOnSignal(const char *Path) { Unfinished = Path; }

std::atomic<bool> &cli::catchInterrupts() {
  install(SIGINT, [](int, siginfo_t *, void *) { Interrupted = true; });
  return Interrupted;
}

MappingGuard::MappingGuard(std::string_view Mapped, std::string Message)
    : Mapped(Mapped), Message(std::move(Message)) {
  Guarded = this;
}

MappingGuard::~MappingGuard() { Guarded = nullptr; }
