//===- Computer.cpp - A Z80 with the console calls of CP/M ----------------===//
//
// libz80ex emulates the processor. CP/M itself is not in memory: whenever the
// program counter reaches the BDOS or the BIOS, we do in C++ what that call
// would do, and then return as a RET would.
//
//===----------------------------------------------------------------------===//

#include "Computer.h"
#include "CommandLine.h"

#include <algorithm>
#include <cstdio>

using namespace z80run;

namespace {

constexpr std::uint8_t Jump = 0xC3;
constexpr unsigned JumpSize = 3, ReturnCycles = 10;

/// The entries of the BIOS, in their order. Those from CONOST on are CP/M 3's.
constexpr std::string_view BiosEntries[] = {
    "BOOT",   "WBOOT",  "CONST",   "CONIN",  "CONOUT", "LIST",   "PUNCH",
    "READER", "HOME",   "SELDSK",  "SETTRK", "SETSEC", "SETDMA", "READ",
    "WRITE",  "LISTST", "SECTRAN", "CONOST", "AUXIST", "AUXOST", "DEVTBL",
    "DEVINI", "DRVTBL", "MULTIO",  "FLUSH",  "MOVE",   "TIME",   "SELMEM",
    "SETBNK", "XMOVE",  "USERF"};
constexpr std::uint16_t WarmBoot = Computer::Bios + JumpSize;

enum Function : std::uint8_t {
  SystemReset = 0,
  ConsoleInput = 1,
  ConsoleOutput = 2,
  DirectConsole = 6,
  PrintString = 9,
  ReadBuffer = 10,
  ConsoleStatus = 11,
  Version = 12,
  /// From CP/M 3. Codes from FF00H on mean failure.
  ProgramReturnCode = 108
};

Z80EX_CONTEXT *createCpu(std::uint8_t *Memory) {
  return z80ex_create(
      [](Z80EX_CONTEXT *, Z80EX_WORD Address, int, void *Bytes) {
        return static_cast<Z80EX_BYTE *>(Bytes)[Address];
      },
      Memory,
      [](Z80EX_CONTEXT *, Z80EX_WORD Address, Z80EX_BYTE Byte, void *Bytes) {
        static_cast<Z80EX_BYTE *>(Bytes)[Address] = Byte;
      },
      Memory,
      // Nothing is on the ports, and nothing interrupts.
      [](Z80EX_CONTEXT *, Z80EX_WORD, void *) -> Z80EX_BYTE { return 0xFF; },
      nullptr, [](Z80EX_CONTEXT *, Z80EX_WORD, Z80EX_BYTE, void *) {}, nullptr,
      [](Z80EX_CONTEXT *, void *) -> Z80EX_BYTE { return 0xFF; }, nullptr);
}

std::string hex(std::uint16_t Address) {
  char Text[8];
  std::snprintf(Text, sizeof Text, "%04XH", Address);
  return Text;
}

} // namespace

Computer::Computer(std::string_view Program, std::string_view Tail,
                   Console &Terminal)
    : Terminal(Terminal), Cpu(createCpu(Memory.data()), z80ex_destroy) {
  auto PutJump = [this](std::uint16_t At, std::uint16_t To) {
    Memory[At] = Jump;
    Memory[At + 1] = To & 0xFF;
    Memory[At + 2] = To >> 8;
  };
  PutJump(0, WarmBoot);
  PutJump(5, Bdos);
  // An entry is served as soon as it is reached. Its jump to itself is for
  // programs that copy the table, or take an address out of it.
  for (std::size_t I = 0; I < std::size(BiosEntries); ++I)
    PutJump(Bios + I * JumpSize, Bios + I * JumpSize);
  storeCommandLine(Memory, Tail);
  std::ranges::copy(Program, Memory.begin() + ProgramStart);
  z80ex_set_reg(Cpu.get(), regPC, ProgramStart);
  // The stack holds a 0, so that a last RET leads to the warm boot.
  z80ex_set_reg(Cpu.get(), regSP, 0xFFFE);
}

std::uint16_t Computer::get(Z80_REG_T Register) const {
  return z80ex_get_reg(Cpu.get(), Register);
}

Outcome Computer::run(std::uint64_t MaxCycles) {
  for (;;) {
    std::uint16_t At = get(regPC);
    if (At == WarmBoot || (At == Bdos && (get(regBC) & 0xFF) == SystemReset))
      return {ReturnCode >= 0xFF00 ? ProgramFailed : Success};
    if (Cycles >= MaxCycles)
      return {LimitReached, "the program is still running at " + hex(At) +
                                " after " + std::to_string(MaxCycles) +
                                " cycles; --max-cycles raises this limit"};
    if (At >= Bdos) {
      if (std::optional<Outcome> End = callSystem(At))
        return *End;
      continue;
    }
    Cycles += z80ex_step(Cpu.get());
    if (z80ex_doing_halt(Cpu.get()))
      return {ProgramFailed, "the program halted at " + hex(At) +
                                 " and did not return to CP/M"};
  }
}

std::optional<Outcome> Computer::callSystem(std::uint16_t At) {
  if (std::optional<Outcome> End = At == Bdos ? callBdos() : callBios(At))
    return End;
  std::uint16_t Top = get(regSP);
  z80ex_set_reg(Cpu.get(), regPC,
                Memory[Top] | Memory[std::uint16_t(Top + 1)] << 8);
  z80ex_set_reg(Cpu.get(), regSP, Top + 2);
  Cycles += ReturnCycles;
  return std::nullopt;
}

void Computer::setAccumulator(std::uint8_t Value) {
  z80ex_set_reg(Cpu.get(), regAF, Value << 8 | (get(regAF) & 0xFF));
}

std::optional<Outcome> Computer::callBios(std::uint16_t At) {
  std::size_t Offset = At - Bios, Number = Offset / JumpSize;
  if (Offset % JumpSize || Number >= std::size(BiosEntries))
    return Outcome{ProgramFailed, "the program jumped to " + hex(At) +
                                      ", which is no entry of CP/M"};
  std::string_view Entry = BiosEntries[Number];
  if (Entry == "CONST")
    setAccumulator(Terminal.hasInput() ? 0xFF : 0);
  else if (Entry == "CONIN")
    setAccumulator(Terminal.read());
  else if (Entry == "CONOUT")
    Terminal.write(get(regBC) & 0xFF);
  else if (Entry == "CONOST")
    setAccumulator(0xFF);
  else
    return Outcome{ProgramFailed,
                   "BIOS function " + std::to_string(Number) + " (" +
                       std::string(Entry) +
                       ") is not supported; only the console is"};
  return std::nullopt;
}

/// The buffer holds its size, then the count that was read, then the text.
void Computer::readLine(std::uint16_t Buffer) {
  std::uint8_t Count = 0;
  while (Count < Memory[Buffer]) {
    std::uint8_t Byte = Terminal.readWithEcho();
    if (Byte == '\r' || (Byte == Console::EndOfFile && Count))
      break;
    Memory[std::uint16_t(Buffer + 2 + Count++)] = Byte;
    if (Byte == Console::EndOfFile)
      break;
  }
  Memory[std::uint16_t(Buffer + 1)] = Count;
}

std::optional<Outcome> Computer::callBdos() {
  std::uint16_t DE = get(regDE);
  std::uint8_t C = get(regBC), E = DE;
  std::uint16_t Result = 0;
  switch (C) {
  case ConsoleInput:
    Result = Terminal.readWithEcho();
    break;
  case ConsoleOutput:
    Terminal.write(E);
    break;
  case DirectConsole:
    if (E == 0xFF)
      Result = Terminal.read();
    else
      Terminal.write(E);
    break;
  case PrintString: {
    auto Limit = DE < Bdos ? Memory.begin() + Bdos : Memory.end();
    auto Begin = Memory.begin() + DE, End = std::find(Begin, Limit, '$');
    if (End == Limit)
      return Outcome{ProgramFailed,
                     "the string at " + hex(DE) + " has no closing '$'"};
    std::for_each(Begin, End, [&](std::uint8_t B) { Terminal.write(B); });
    // Each character counts as a cycle, or a loop that prints a long string
    // would take hours to reach the limit.
    Cycles += End - Begin;
    break;
  }
  case ReadBuffer:
    readLine(DE);
    break;
  case ConsoleStatus:
    Result = Terminal.hasInput() ? 0xFF : 0;
    break;
  case Version:
    Result = 0x22;
    break;
  case ProgramReturnCode:
    if (DE != 0xFFFF)
      ReturnCode = DE;
    Result = ReturnCode;
    break;
  default:
    return Outcome{ProgramFailed, "BDOS function " + std::to_string(C) +
                                      " is not supported; only the console is"};
  }
  // The result is in HL, and again in BA.
  z80ex_set_reg(Cpu.get(), regHL, Result);
  z80ex_set_reg(Cpu.get(), regBC, (Result & 0xFF00) | C);
  setAccumulator(Result & 0xFF);
  return std::nullopt;
}
