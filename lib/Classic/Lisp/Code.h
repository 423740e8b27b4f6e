//===- Code.h - Forms, once they are compiled -------------------*- C++ -*-===//
//
// Code is for a stack machine. Variables are bound shallowly: the value of each
// lies in its symbol, which an instruction names by index, and a binding saves
// the value before it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_LISP_CODE_H
#define METAJIT_CLASSIC_LISP_CODE_H

#include "Classic/Lisp/Object.h"
#include "Runtime/Buffer.h"

#include <unordered_map>
#include <vector>

namespace metajit::lisp {

/// What a function gets: the values of the arguments, the list of their forms,
/// or the whole call, for which it gives another form.
enum class FunctionKind : std::uint8_t { Expr, Fexpr, Macro };

enum class Opcode : std::uint8_t {
  /// Pushes Constants[A].
  Constant,
  /// Pushes the value of the symbol A.
  Load,
  /// Gives the top to the symbol A, as its value or as its function of the
  /// FunctionKind B.
  Store,
  Define,
  /// Pops a value, and binds the symbol A to it.
  Bind,
  Pop,
  /// Ends B bindings, and moves the top down to the height A in this frame.
  Leave,
  /// Calls the function of the symbol A, or Constants[A], on B arguments.
  Call,
  CallConstant,
  /// Calls the FEXPR of the symbol A on the top.
  CallFexpr,
  /// Ends B bindings, and gives the top to the caller.
  Return,
  /// Pushes the subject of a pattern sequence, and drops all else above it.
  Subject,

  // In all that follow, A is an address.
  Jump,
  /// A jump backwards, which counts as a step.
  Loop,
  /// Pops, and jumps if that was NIL.
  JumpIfNil,
  /// Jump if the top is NIL, or if it is not. Otherwise they pop it.
  And,
  Or,
  /// Replaces a pair by its CDR and then its CAR. Jumps for an atom.
  Split,
  /// Pops two objects, and jumps unless they are EQUAL.
  Compare,
  /// Goes to the next pattern that the subject's head allows, or else to A.
  Select,
};

struct Instruction {
  Opcode Op;
  std::uint32_t A, B;
  PlaceId Place;
};

struct Code final : Box {
  explicit Code(Budget &Account) : Body(Account), Constants(Account) {}

  Buffer<Instruction> Body;
  /// It also holds the symbols that Body names, for the collector to find.
  Buffer<Object> Constants;
  std::uint32_t NumParameters = 0;
  /// The parameters and the body as they were written, or NIL.
  Object Definition;
  /// What messages say that it is, or is a part of: "the function F".
  std::string Owner;

  /// For a pattern sequence, the rising addresses of the patterns that start
  /// with each symbol, and of those that start with none.
  std::unordered_map<SymbolId, std::vector<std::uint32_t>> PatternsByHead;
  std::vector<std::uint32_t> OtherPatterns;
};

} // namespace metajit::lisp

#endif
