//===- ShortText.h - Names and numbers as vectors ---------------*- C++ -*-===//
//
// The length of a name is hard to guess, so a loop over its bytes, or a branch
// on its length, costs more than the work does. Where the bytes after a short
// text may be read too, it is handled as one vector.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_SHORTTEXT_H
#define METAJIT_RUNTIME_SHORTTEXT_H

#include "Runtime/Lexicon.h"

#include <cstring>

namespace metajit {

using ShortText = std::uint8_t __attribute__((vector_size(16)));

/// \p Text with zeros after it. It must pass Machine::isShort.
inline ShortText loadShort(std::string_view Text) {
  ShortText Bytes, Mask;
  std::memcpy(&Bytes, Text.data(), sizeof(Bytes));
  std::memcpy(&Mask, &Lexicon::Ramp[Lexicon::Window - Text.size()],
              sizeof(Mask));
  return Bytes & Mask;
}

inline ShortText upperCaseOf(ShortText Text) {
  return Text - (ShortText(ShortText(Text - 'a') < 26) & ('a' - 'A'));
}

} // namespace metajit

#endif
