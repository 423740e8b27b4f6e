//===- Console.h - CP/M's console on standard input and output --*- C++ -*-===//

#ifndef METAJIT_Z80RUN_CONSOLE_H
#define METAJIT_Z80RUN_CONSOLE_H

#include <cstdint>

namespace z80run {

/// To CP/M a line of input ends in CR, and one of output in CR LF. To the host
/// both end in LF. Nothing is echoed: a terminal has done that already.
class Console {
public:
  static constexpr std::uint8_t EndOfFile = 0x1A;

  /// The next character, or EndOfFile from the end on.
  std::uint8_t read();
  /// The same, for the calls that CP/M would echo.
  std::uint8_t readWithEcho();
  /// Whether there is one more. It waits until that is known.
  bool hasInput();
  void write(std::uint8_t Byte);
  /// False if any output could not be written.
  bool finish();

private:
  int peek();

  bool IsAtStart = true, LastReadWasCR = false;
  /// On CP/M the echo of a line end lacks its LF, which the program adds.
  bool EchoLacksLF = false;
  /// A CR is written once it is known that no LF follows.
  bool HoldsCR = false;
};

} // namespace z80run

#endif
