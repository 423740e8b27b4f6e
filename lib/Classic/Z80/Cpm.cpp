//===- Cpm.cpp - Making a CP/M program ------------------------------------===//
//
// The program keeps the addresses that it has in the other formats, so an ORG
// 100H of its own does no harm. Our start-up code, and READ and PRINT if the
// program needs them, follow its highest byte.
//
// CP/M always starts at 0100H. So in the file we replace the program's first
// three bytes by a jump to START, which writes them back (LENT0 to LENT2) and
// then jumps to the program's entry.
//
//===----------------------------------------------------------------------===//

#include "Classic/Z80/Cpm.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::z80;

namespace {

constexpr std::string_view StartUp = R"(
BDOS    EQU   5
        RST   0             ; For code that runs off its end.
START:  LD    SP,(BDOS+1)   ; The stack grows down from the BDOS.
        LD    HL,LENT0+256*LENT1
        LD    (100H),HL
        LD    A,LENT2
        LD    (102H),A
        LD    HL,0          ; A last RET returns to CP/M too.
        PUSH  HL
        JP    ENTRY
)";

/// Both routines need this one.
constexpr std::string_view Console = R"(
PUT:    LD    E,A           ; Writes A.
        LD    C,2
SYSTEM: PUSH  HL            ; Calls function C, and keeps HL.
        CALL  BDOS
        POP   HL
        RET
)";

constexpr std::string_view Print = R"(
PRINT:  PUSH  BC            ; Writes HL, signed, and a line end.
        PUSH  DE
        PUSH  HL
        BIT   7,H
        JR    Z,PLUS
        EX    DE,HL
        LD    HL,0
        OR    A
        SBC   HL,DE
        LD    A,'-'
        CALL  PUT
PLUS:   CALL  DIGITS
        LD    A,13
        CALL  PUT
        LD    A,10
        CALL  PUT
        POP   HL
        POP   DE
        POP   BC
        RET
DIGITS: XOR   A             ; Divides HL by 10, and leaves the rest in A.
        LD    B,16
DIVIDE: ADD   HL,HL
        RLA
        CP    10
        JR    C,SMALL
        SUB   10
        INC   L
SMALL:  DJNZ  DIVIDE
        PUSH  AF
        LD    A,H
        OR    L
        CALL  NZ,DIGITS
        POP   AF
        ADD   A,'0'
        JP    PUT
)";

constexpr std::string_view Read = R"(
READ:   PUSH  BC            ; Reads a number into HL.
        PUSH  DE
SKIP:   CALL  GET
        CP    1AH
        LD    DE,NOMORE
        JR    Z,STOP
        CALL  BLANK
        JR    C,SKIP
        LD    HL,0
        CP    '-'
        PUSH  AF
        JR    Z,SIGNED
        CP    '+'
SIGNED: CALL  Z,GET
DIGIT:  SUB   '0'
        CP    10
        JR    NC,BAD
        EX    DE,HL         ; HL = A + 10 * HL
        LD    L,A
        LD    H,0
        LD    B,10
TIMES:  ADD   HL,DE
        JR    C,BAD
        DJNZ  TIMES
        CALL  GET
        CALL  BLANK
        JR    NC,DIGIT
        POP   AF
        JR    NZ,DONE
        EX    DE,HL         ; Negates it, if it is at most 32768.
        LD    HL,8000H
        SBC   HL,DE
        JR    C,BAD
        LD    DE,8000H
        ADD   HL,DE
DONE:   POP   DE
        POP   BC
        RET
BLANK:  CP    ','           ; Sets the carry if A stands between numbers.
        SCF
        RET   Z
        CP    ' '+1
        RET
GET:    LD    C,1
        CALL  SYSTEM
        CP    13
        RET   NZ
        LD    A,10          ; The BDOS echoes only the carriage return.
        CALL  PUT
        LD    A,13
        RET
BAD:    LD    DE,NOTNUM
STOP:   LD    C,9
        CALL  BDOS
        LD    DE,0FF00H     ; Tells CP/M 3 of the failure; CP/M 2 ignores it.
        LD    C,108
        CALL  BDOS
        RST   0
NOMORE: DB    'READ: no more input',13,10,'$'
NOTNUM: DB    'READ: not a 16-bit number',13,10,'$'
)";

constexpr std::pair<const char *, std::string_view> Routines[] = {
    {"READ", Read}, {"PRINT", Print}};

constexpr char Jump = '\xC3', WarmBoot = '\xC7';
constexpr int JumpSize = 3;

} // namespace

std::optional<std::string> z80::linkForCpm(Assembler &Program) {
  std::string Text(StartUp);
  std::vector<const char *> Linked;
  for (auto [Name, Code] : Routines)
    if (!Program.defines(Name) && Program.uses(Name)) {
      Linked.push_back(Name);
      Text += Code;
    }
  if (!Linked.empty())
    Text += Console;

  if (!Program.layOut(DefaultOrigin, DefaultOrigin))
    return std::nullopt;
  int Origin = std::max(Program.end(), DefaultOrigin + JumpSize);
  Assembler Ours;
  if (!Ours.parse(Text) || !Ours.layOut(Origin))
    throw Error{Program.lastStatement(),
                "with the code that CP/M needs, the program goes past the end "
                "of memory at 64 KB"};
  for (const char *Name : Linked)
    Program.define(Name, Ours.addressOf(Name));
  if (!Program.encode(WarmBoot))
    return std::nullopt;

  std::string File = flatten(Program.image(), DefaultOrigin);
  File.resize(Origin - DefaultOrigin);
  Ours.define("ENTRY", Program.entry().value_or(Origin));
  for (int I = 0; I < JumpSize; ++I)
    Ours.define("LENT" + std::to_string(I), std::uint8_t(File[I]));
  Ours.encode();
  int Start = Ours.addressOf("START");
  File.replace(0, JumpSize, {Jump, char(Start), char(Start >> 8)});
  return File + flatten(Ours.image(), Origin);
}
