//===- Z80.cpp - The Z80 emitter, for C -----------------------------------===//

#include "API/C/Bridge.h"

using namespace metajit;
using namespace metajit::c;

metajit_buffer *metajit_z80_assemble(metajit_text Assembly,
                                     metajit_z80_format Format,
                                     const char *const *Symbols,
                                     const char *Name,
                                     metajit_diagnostics **Errors) {
  static_assert(METAJIT_Z80_COM == int(Z80Format::Com));
  return catchAll(Errors, [&] {
    Z80Options How{.Format = Z80Format(Format)};
    for (; Symbols && *Symbols; ++Symbols)
      How.Symbols.push_back(require(parseZ80Symbol(*Symbols)));
    if (Name)
      How.Name = Name;
    return own(require(assembleZ80(unwrap(Assembly), How)));
  });
}
