//===- Main.cpp - Runs a CP/M program on an emulated Z80 ------------------===//

#include "CommandLine.h"
#include "Computer.h"

#include <CLI/CLI.hpp>

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <iostream>

using namespace z80run;

static int fail(ExitStatus Status, const std::string &Message) {
  std::cerr << "z80run: error: " << Message << '\n';
  return Status;
}

/// Gives the reason if \p Path holds no program.
static std::string readProgram(const std::string &Path, std::string &Program) {
  std::FILE *File = std::fopen(Path.c_str(), "rb");
  if (!File)
    return std::strerror(errno);
  Program.resize(Computer::MaxProgramSize + 1);
  Program.resize(std::fread(Program.data(), 1, Program.size(), File));
  std::string Fault = std::ferror(File) ? std::strerror(errno)
                      : Program.empty() ? "it is empty"
                      : Program.size() > Computer::MaxProgramSize
                          ? "it does not fit below the BDOS"
                          : "";
  std::fclose(File);
  return Fault;
}

int main(int Count, char **Arguments) {
  std::string Path, Limit = "1000000000";
  bool ShowsCycles = false;
  CLI::App App("Runs a CP/M program, with its console on standard input and "
               "output.",
               "z80run");
  App.add_option("PROGRAM", Path, "A .com file")->required();
  // CLI11 would read the argument [A,B] as a list, so we take them ourselves.
  App.allow_extras()->footer("The words after PROGRAM are its command line.");
  App.add_flag("--cycles", ShowsCycles,
               "Print the count of cycles to standard error");
  App.add_option("--max-cycles", Limit, "Stop after this many cycles")
      ->type_name("N")
      ->capture_default_str();
  try {
    App.parse(Count, Arguments);
  } catch (const CLI::ParseError &E) {
    return E.get_exit_code() ? fail(BadUsage, E.what()) : App.exit(E);
  }

  std::uint64_t MaxCycles = 0;
  const char *End = Limit.data() + Limit.size();
  if (std::from_chars(Limit.data(), End, MaxCycles).ptr != End || !MaxCycles)
    return fail(BadUsage, "--max-cycles takes a whole number above 0");
  std::string Tail;
  bool OptionsEnded = false;
  for (const std::string &Word : App.remaining()) {
    if (OptionsEnded || !Word.starts_with("--"))
      Tail += ' ' + Word;
    else if (Word == "--")
      OptionsEnded = true;
    else
      return fail(BadUsage, "unknown option '" + Word + "'");
  }
  if (Tail.size() > MaxTailSize)
    return fail(BadUsage, "the arguments take " + std::to_string(Tail.size()) +
                              " characters, and CP/M has room for " +
                              std::to_string(MaxTailSize));
  std::string Program;
  if (std::string Fault = readProgram(Path, Program); !Fault.empty())
    return fail(BadUsage, "cannot load '" + Path + "': " + Fault);

  Console Terminal;
  Computer Machine(Program, Tail, Terminal);
  Outcome Ended = Machine.run(MaxCycles);
  if (!Terminal.finish())
    Ended = {BadUsage, "cannot write to standard output"};
  if (ShowsCycles)
    std::cerr << Machine.cycles() << " cycles\n";
  return Ended.Message.empty() ? Ended.Status
                               : fail(Ended.Status, Ended.Message);
}
