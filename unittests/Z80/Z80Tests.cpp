//===- Z80Tests.cpp - The Z80 emitter's syntax, formats and errors --------===//
//
// The instructions themselves are compared with pasmo in test/Z80.
//
//===----------------------------------------------------------------------===//

#include "Catch.h"
#include "Classic/Z80/Instructions.h"
#include "metajit/Z80.h"

using namespace metajit;

/// The code in hexadecimal, or each diagnostic as "line:column: message".
static std::string assemble(std::string_view Text,
                            const Z80Options &With = {}) {
  Expected<std::string> Code = assembleZ80(Text, With);
  std::string Shown;
  for (const Diagnostic &D : Code.error())
    Shown += (Shown.empty() ? "" : "\n") + std::to_string(D.Line) + ':' +
             std::to_string(D.Column) + ": " + D.Message;
  if (Code)
    for (std::uint8_t Byte : *Code)
      Shown += {"0123456789abcdef"[Byte >> 4], "0123456789abcdef"[Byte & 15]};
  return Shown;
}

TEST_CASE("numbers have the usual spellings") {
  for (std::string Number :
       {"27", "27D", "1BH", "1bh", "0x1B", "$1B", "#1b", "&1B", "&H1B",
        "11011B", "0b11011", "%11011", "33O", "33q", "&O33", "\"\\x1B\"+0"})
    CHECK(assemble(" DB " + Number) == "1b");
  CHECK(assemble(" DB 0B1H,0BH,0B,$FF,'A'+1") == "b10b00ff42");
  CHECK(assemble(" DB 12AB") == "1:5: '12AB' is not a number");
}

TEST_CASE("operators bind as the manual says") {
  CHECK(assemble(" DB -1+2,2+3*4,(2+3)*4,7-2-1,7/2,7 MOD 4,7%4") ==
        "010e1404030303");
  CHECK(assemble(" DB 1|6&3,1<<2+1,16 SHR 2,5 XOR 1,1+1=2,2<1,7 &3") ==
        "03050404ff0003");
  CHECK(assemble(" DB HIGH 1234H,LOW(1234H),HIGH -1\n AND NOT 80H") ==
        "1234ffe67f");
  CHECK(assemble(" LD A,(1+2)*3\n LD A,(1+2)\n LD A,(IX-5+2)\n INC (IY)") ==
        "3e093a0300dd7efdfd3400");
}

TEST_CASE("strings hold quotes, and escapes if the quotes are double") {
  CHECK(assemble(R"( DB 'a''b;\','',"\n\0\101""\"",'''' ; 'c)") ==
        "6127623b5c0a0041222227");
  CHECK(assemble(" EX AF,AF' ; it's a swap") == "08");
  CHECK(assemble(" DB 'a''") == "1:5: this string has no closing quote");
  CHECK(assemble(R"( DB "\q")") == "1:6: unknown escape in a string");
}

TEST_CASE("a label needs no colon, and has no case") {
  CHECK(assemble("one: jp TWO\nTwo jp three\n three: nop\n four jp ONE\nNOP") ==
        "c30301c3060100c3000100");
  CHECK(assemble("SUB DW P\nP DW SUB\nLOW DW LOW\n JP P,P\n LD HL,(LOW)") ==
        "020100010401f202012a0401");
  CHECK(assemble(" HALTT") ==
        "1:2: no instruction is named 'HALTT'; did you mean 'HALT'?");
  CHECK(assemble("HL DW 0") ==
        "1:1: 'HL' is a register, so it cannot be a label");
}

TEST_CASE("every kind of line end counts, and END ends the text") {
  CHECK(assemble("\xEF\xBB\xBF DI\r\n EI\r NOP\n END\n ?!") == "f3fb00");
  CHECK(assemble(" DI\r\n EI\r LD") == "3:2: LD needs an operand");
  CHECK(assemble("").empty());
}

TEST_CASE("an EQU may use later ones") {
  // With just two passes, SIZE would still be unknown at its use.
  CHECK(assemble(" DB SIZE\nSIZE EQU TO-FROM\nFROM DW 0\nTO") == "020000");
  CHECK(assemble(" DS X,7\n DW Z\nX EQU Y+1\nY = 1\nZ EQU $") == "07070401");
  CHECK(assemble("X EQU Y\nY EQU X\n DW X,Y") ==
        "2:7: 'X' is defined in terms of itself");
  CHECK(assemble(" DS X\nX NOP") ==
        "1:5: an ORG or DS needs 'X' before its address is known");
}

TEST_CASE("no length of chain or expression overflows the stack") {
  std::string Chain = " DW X0-50000\n", Sum = " DW -50000";
  for (int I = 0; I < 50000; ++I) {
    Chain +=
        "X" + std::to_string(I) + " EQU X" + std::to_string(I + 1) + "+1\n";
    Sum += "+1";
  }
  CHECK(assemble(Chain + "X50000 EQU 1") == "0100");
  CHECK(assemble(Sum) == "0000");
  CHECK(assemble(" DW " + std::string(50000, '(')) ==
        "1:106: this expression nests more than 100 deep");
}

TEST_CASE("ORG leaves gaps and may go back, but not over code") {
  std::string_view Apart = " ORG 5\n DI\n ORG 2\n EI";
  CHECK(assemble(Apart) == "fb0000f3");
  CHECK(*assembleZ80(Apart, {Z80Format::IntelHex}) ==
        ":01000200FB02\n:01000500F307\n:00000001FF\n");
  CHECK(assemble(" ORG 1\n DI\n ORG 0\n DW 0") ==
        "4:2: this overlaps code that is already there");
  CHECK(assemble(" DW 0\n ORG $-1\n DI") ==
        "3:2: this overlaps code that is already there");
}

TEST_CASE("a record of Intel HEX holds sixteen bytes") {
  CHECK(*assembleZ80(" DS 17,255", {Z80Format::IntelHex}) ==
        ":10010000" + std::string(34, 'F') + "\n:01011000FFEF\n:00000001FF\n");
}

TEST_CASE("a program ends at 64 KB") {
  CHECK(assemble(" ORG 0FFFFH\n DI") == "f3");
  CHECK(assemble(" ORG 0FFFFH\n NEG") ==
        "2:2: the program goes past the end of memory at 64 KB");
  CHECK(assemble(" ORG 0FFFFH\n DI", {Z80Format::Com}) ==
        "2:2: with the code that CP/M needs, the program goes past the end of "
        "memory at 64 KB");
  CHECK(assemble(" ORG 0FFH\n DI", {Z80Format::Com}) ==
        "2:2: a CP/M program can have no code below 0100H");
}

TEST_CASE("a value must fit its place") {
  CHECK(assemble(" DB -128,255\n DW -32768,65535") == "80ff0080ffff");
  for (std::string Line :
       {"DB -129", "DB 256", "DW -32769", "LD HL,65536", "LD A,(IX+128)",
        "LD A,(IY-129)", "JR $+130", "DJNZ $-127", "BIT 8,A", "IM 3", "RST 64",
        "OUT (256),A", "DS -1", "DS 1,256", "ORG 65536", "END -1", "DB 1<<32",
        "DW 65536*65536", "DW 99999999999999999999"}) {
    INFO(Line);
    CHECK(assemble(" " + Line).find("out of range") != std::string::npos);
  }
  CHECK(assemble(" RST 9") ==
        "1:6: a restart address is a multiple of 8, and 9 is not");
  CHECK(assemble(" DB 1/0") == "1:6: division by zero");
}

TEST_CASE("errors are reported together, and each once") {
  CHECK(assemble(" JP AWAY\n JP AWAY\n DB 256") ==
        "1:5: label 'AWAY' is not defined\n"
        "3:5: 256 is out of range for a byte (-128 to 255)");
  CHECK(assemble("X NOP\nx NOP") == "2:1: label 'x' is already defined\n"
                                    "1:1: it was first defined here");
  std::string Many;
  for (int I = 0; I < 100; ++I)
    Many += " PUSH A\n";
  CHECK(assembleZ80(Many).error().size() == 20);
}

TEST_CASE("outside symbols") {
  Expected<Z80Symbol> Read = parseZ80Symbol("Read=0F000H+3");
  REQUIRE(Read);
  CHECK(assemble(" CALL READ", {.Symbols = {{"READ", 1}, *Read}}) == "cd03f0");
  CHECK(assemble("READ RET", {.Symbols = {*Read}}) ==
        "1:1: label 'READ' is already defined, as an outside symbol");
  for (std::string_view Bad :
       {"", "X", "X=", "=1", "1=1", "HL=1", "X=Y", "X=65536", "X=1 2"})
    CHECK_FALSE(parseZ80Symbol(Bad));
}

TEST_CASE("nothing but the documented forms is accepted") {
  std::vector<std::string> Operands{"AF'", "NZ", "Z", "NC",
                                    "PO",  "PE", "P", "M"};
  for (std::string Plain : {"A", "B", "C", "D", "E", "H", "L", "I", "R", "AF",
                            "BC", "DE", "HL", "SP", "IX", "IY", "0"})
    Operands.insert(Operands.end(), {Plain, '(' + Plain + ')'});
  int Accepted = 0;
  auto Try = [&](const std::string &Line) {
    Accepted += static_cast<bool>(assembleZ80(" ORG 0\n " + Line));
  };
  for (const std::string &Mnemonic : z80::mnemonics()) {
    Try(Mnemonic);
    for (const std::string &First : Operands) {
      Try(Mnemonic + ' ' + First);
      for (const std::string &Second : Operands)
        Try(Mnemonic + ' ' + First + ',' + Second);
    }
  }
  // With 0 as the only value, seven bits of 30 forms, seven restarts and two
  // interrupt modes are not tried. HLT is one more.
  CHECK(Accepted == 696 - 7 * 30 - 7 - 2 + 1);
  CHECK(assemble(" JP (IX+1)") == "1:2: JP has no form with these operands");
  CHECK(assemble(" LD A,(HL+1)") == "1:10: expected ')', found '+'");
}
