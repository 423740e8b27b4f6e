//===- Z80.cpp - Fuzzing the Z80 emitter ----------------------------------===//

#include "Fuzz.h"

using namespace metajit;

void fuzz::assemble(std::string_view Data) {
  if (auto Symbol = parseZ80Symbol(Data); !Symbol)
    checkErrors(Symbol.error());
  for (Z80Format Format :
       {Z80Format::Binary, Z80Format::IntelHex, Z80Format::Com}) {
    Expected<std::string> File =
        assembleZ80(Data, {.Format = Format, .Symbols = {{"PRINT", 0xF003}}});
    if (!File)
      checkErrors(File.error());
    else if (Format == Z80Format::IntelHex)
      expect(File->find(":00") != File->npos, "a HEX file has an end record");
    else
      expect(File->size() <= 0x10000, "a program fits in 64 KB");
  }
}
