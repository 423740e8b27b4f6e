//===- Console.cpp - CP/M's console on standard input and output ----------===//

#include "Console.h"

#include <cstdio>
#include <initializer_list>
#include <utility>

using namespace z80run;

int Console::peek() {
  // A prompt must show before the wait.
  std::fflush(stdout);
  int Next = std::getchar();
  if (std::exchange(IsAtStart, false))
    for (int OfByteOrderMark : {0xEF, 0xBB, 0xBF}) {
      if (Next != OfByteOrderMark)
        break;
      Next = std::getchar();
    }
  if (std::exchange(LastReadWasCR, false) && Next == '\n')
    Next = std::getchar();
  return std::ungetc(Next, stdin);
}

bool Console::hasInput() { return peek() != EOF; }

std::uint8_t Console::read() {
  if (!hasInput())
    return EndOfFile;
  int Next = std::getchar();
  LastReadWasCR = Next == '\r';
  return Next == '\n' ? '\r' : Next;
}

std::uint8_t Console::readWithEcho() {
  std::uint8_t Next = read();
  if (Next != EndOfFile)
    EchoLacksLF = Next == '\r';
  return Next;
}

void Console::write(std::uint8_t Byte) {
  if (std::exchange(EchoLacksLF, false) && Byte == '\n')
    return;
  if (std::exchange(HoldsCR, Byte == '\r') && Byte != '\n')
    std::putchar('\r');
  if (!HoldsCR)
    std::putchar(Byte);
}

bool Console::finish() {
  if (std::exchange(HoldsCR, false))
    std::putchar('\r');
  return std::fflush(stdout) == 0 && !std::ferror(stdout);
}
