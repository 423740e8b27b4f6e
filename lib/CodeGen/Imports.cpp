//===- Imports.cpp - The numbers that code needs --------------------------===//

#include "CodeGen/Imports.h"

#include <bit>

using namespace metajit;
using namespace metajit::codegen;

std::optional<analysis::Reference> Import::reference() const {
  using analysis::Reference;
  switch (Kind) {
  case Link:
  case Detour:
  case LastCall:
  case Recursion:
    return Reference{Reference::Part, Index};
  case Operation:
    return Reference{Reference::Operation, Index};
  case Slot:
    return Reference{Reference::Slot, Index};
  case Probe:
    return Reference{Reference::Probe, Index};
  case Tag:
    return Reference{Reference::Tag, Index};
  case Symbol:
  case SymbolTable:
    return Reference{Reference::WordTest, Index};
  default:
    return std::nullopt;
  }
}

std::uint64_t Import::valueIn(const analysis::Program &P) const {
  const Lexicon *Words = P.M.Words.get();
  switch (Kind) {
  case LastCall:
    return P.lastCallOf(Index);
  case Recursion:
    return P.recursionOf(Index);
  case Symbol: {
    std::uint64_t Only = 0;
    while (!P.M.WordTests[Index].Symbols[Only])
      ++Only;
    return Only;
  }
  case Keywords:
    return reinterpret_cast<std::uintptr_t>(Words->Entries.data());
  case KeywordShift:
    return 64 - std::countr_zero(Words->Entries.size());
  case Multipliers:
    return reinterpret_cast<std::uintptr_t>(Words->Multipliers.data());
  case MultiplierShift:
    return 64 - std::countr_zero(Words->Multipliers.size());
  case Multiplier:
    return Words->Multipliers[0];
  default:
    return Index;
  }
}
