//===- Computer.h - A Z80 with the console calls of CP/M --------*- C++ -*-===//

#ifndef METAJIT_Z80RUN_COMPUTER_H
#define METAJIT_Z80RUN_COMPUTER_H

#include "Console.h"

#include <z80ex/z80ex.h>

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace z80run {

enum ExitStatus { Success, ProgramFailed, BadUsage, LimitReached };

struct Outcome {
  ExitStatus Status = Success;
  /// Empty if the program ended of its own accord.
  std::string Message;
};

class Computer {
public:
  /// A program lies between these.
  static constexpr std::uint16_t ProgramStart = 0x0100, Bdos = 0xFF00;
  /// The table of jumps, which programs expect at the start of a page. The BDOS
  /// takes the place of its first entry, which is only for a cold start.
  static constexpr std::uint16_t Bios = Bdos;
  static constexpr std::size_t MaxProgramSize = Bdos - ProgramStart;

  /// \p Tail is for storeCommandLine().
  Computer(std::string_view Program, std::string_view Tail, Console &Terminal);
  Computer(const Computer &) = delete;
  Computer &operator=(const Computer &) = delete;

  Outcome run(std::uint64_t MaxCycles);
  /// The T-states so far.
  std::uint64_t cycles() const { return Cycles; }

private:
  // These give nothing if the program goes on.
  std::optional<Outcome> callSystem(std::uint16_t At);
  std::optional<Outcome> callBdos();
  std::optional<Outcome> callBios(std::uint16_t At);

  void setAccumulator(std::uint8_t Value);
  void readLine(std::uint16_t Buffer);
  std::uint16_t get(Z80_REG_T Register) const;

  Console &Terminal;
  std::array<std::uint8_t, 0x10000> Memory{};
  std::unique_ptr<Z80EX_CONTEXT, void (*)(Z80EX_CONTEXT *)> Cpu;
  std::uint64_t Cycles = 0;
  std::uint16_t ReturnCode = 0;
};

} // namespace z80run

#endif
