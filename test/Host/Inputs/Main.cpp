//===- Main.cpp - A program that has the library as its guest -------------===//
//
// metajit-host SCENARIO interp|jit [ROUNDS] plays one scenario against the
// shared library, and exits with 0 if all went well.
//
//===----------------------------------------------------------------------===//

#include "Host.h"

#include <cstdio>
#include <cstdlib>
#include <map>
#include <sys/wait.h>
#include <unistd.h>

using namespace metajit;

Engine host::Use;
int host::Rounds;

/// Seconds after which a process is taken to hang.
constexpr unsigned Patience = 300;
constexpr int NumKeywords = 12, NumLines = 100;

void host::expect(bool Holds, std::source_location Where) {
  if (Holds)
    return;
  std::fprintf(stderr, "%s:%u: failed\n", Where.file_name(), Where.line());
  std::_Exit(1);
}

Grammar host::load(const std::string &Rules, Options How) {
  Expected<Grammar> Loaded =
      Grammar::fromText(".SYNTAX S;" + Rules + ".END;", std::move(How));
  for (const Diagnostic &D : Loaded.error())
    std::fputs(D.format().c_str(), stderr);
  expect(bool(Loaded));
  return *Loaded;
}

int host::inChild(const std::function<int()> &Work) {
  std::fflush(nullptr);
  pid_t Child = fork();
  if (!Child) {
    alarm(Patience);
    std::exit(Work());
  }
  int Status = 0;
  expect(Child > 0 && waitpid(Child, &Status, 0) == Child);
  return WIFEXITED(Status) ? WEXITSTATUS(Status) : 128 + WTERMSIG(Status);
}

Grammar host::loadCounter(Options How) {
  std::string Rules = "S = $(Item .CGEN(N, N + 1)) .PUT(N); Item = .NUMBER";
  for (int I = 0; I < NumKeywords; ++I)
    Rules += " / 'k" + std::to_string(I) + "(' Item $(',' Item) ')'";
  return load(Rules + ';', std::move(How));
}

void host::count(const Grammar &Counter) {
  std::string Input;
  for (int I = 0; I < NumLines; ++I)
    Input += 'k' + std::to_string(I % NumKeywords) + "(1, k0(22, 333), 4)\n";
  expect(Counter.run(Input).output() == std::to_string(NumLines));
}

int main(int Count, char **Words) {
  using namespace host;
  const std::map<std::string, void (*)()> Scenarios = {
      {"exits", exits},
      {"forks", forks},
      {"forks-in-callbacks", forksInCallbacks},
      {"late-runs", lateRuns},
      {"signals", signals},
      {"caller-stack", callerStack},
      {"thread-ends", threadEnds},
      {"address-space", addressSpace},
      {"rising-limits", risingLimits},
      {"no-room-to-compile", noRoomToCompile}};
  expect(Count >= 3 && Scenarios.contains(Words[1]));
  Use = Words[2] == std::string("jit") ? Engine::Jit : Engine::Interpreter;
  Rounds = Count > 3 ? std::stoi(Words[3]) : 1;
  alarm(Patience + Rounds * 10);
  Scenarios.at(Words[1])();
}
