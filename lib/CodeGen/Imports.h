//===- Imports.h - The numbers that code needs ------------------*- C++ -*-===//
//
// The code of a whole program has its numbers as constants. A unit is to
// outlive edits that shift them, so it loads each from a table of its own. In
// the object each word of that table is an Import, and the loader writes its
// value over it.
//
// Say that an assignment to slot 3 is compiled, and an edit then adds a
// variable before it. The object still holds {Slot, 3}. The loader finds from
// the signatures that the old slot 3 is now slot 4, and writes 4 there.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CODEGEN_IMPORTS_H
#define METAJIT_CODEGEN_IMPORTS_H

#include "Analysis/Signature.h"

namespace metajit::codegen {

/// The table, which ends with Import::End.
constexpr const char *ImportsName = "metajit.imports";

struct Import {
  enum KindType : std::uint32_t {
    End,

    // For a part.
    /// The address of its PartLink.
    Link,
    /// The same if the unit's own code for it is out of date, and else null.
    Detour,
    /// Program::lastCallOf() and Program::recursionOf().
    LastCall,
    Recursion,

    /// The address of the first PartLink.
    Links,

    // These are the index itself.
    Operation,
    Slot,
    Probe,
    Tag,

    // For a test of words.
    /// Its only symbol.
    Symbol,
    /// The address of a byte for each symbol. For the nth import of this kind,
    /// bit n % 8 of that tells whether the symbol passes.
    SymbolTable,

    // Of the Lexicon, with no index: the address of each of its tables, the
    // shift that makes a hash an index into that, and the first multiplier.
    Keywords,
    KeywordShift,
    Multipliers,
    MultiplierShift,
    Multiplier
  } Kind = End;
  std::uint32_t Index = 0;

  /// What Index refers to, if anything.
  std::optional<analysis::Reference> reference() const;
  /// For any but the addresses of links and symbol tables, which the loader
  /// provides.
  std::uint64_t valueIn(const analysis::Program &P) const;
};

} // namespace metajit::codegen

#endif
