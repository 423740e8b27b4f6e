//===- Z80.h - From Zilog assembly to machine code --------------*- C++ -*-===//
//
//   metajit::Result Compiled = Lpl->run(Program);
//   auto Code = metajit::assembleZ80(Compiled.output(),
//                                    {.Format = metajit::Z80Format::Com});
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_Z80_H
#define METAJIT_Z80_H

#include "metajit/Diagnostic.h"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace metajit {

enum class Z80Format {
  /// The bytes from the lowest address that is used to the highest.
  Binary,
  IntelHex,
  /// A CP/M program. It sets up the stack, gets READ and PRINT if it uses them
  /// and nothing defines them, and returns to CP/M where the code would halt.
  Com
};

/// A name that the assembly may use and does not define.
struct Z80Symbol {
  std::string Name;
  std::int32_t Value = 0;
};

struct Z80Options {
  Z80Format Format = Z80Format::Binary;
  /// Of two with the same name, the later counts.
  std::vector<Z80Symbol> Symbols = {};
  /// What diagnostics call the assembly.
  std::string Name = "<z80>";
};

/// Reads `NAME=VALUE`, where the value is written as it is in assembly.
METAJIT_API Expected<Z80Symbol> parseZ80Symbol(std::string_view Definition);

/// The contents of the file that \p Assembly makes, or errors in its lines.
METAJIT_API Expected<std::string> assembleZ80(std::string_view Assembly,
                                              const Z80Options & = {});

} // namespace metajit

#endif
