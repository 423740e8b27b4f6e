//===- Parser.h - From a listing to its instructions ------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_MACHINE_PARSER_H
#define METAJIT_FRONTEND_MACHINE_PARSER_H

#include "Frontend/Common/Request.h"
#include "Frontend/MetaS/Builtins.h"

namespace metajit::frontend::machine {

/// An index into Code::Instructions.
using Address = std::uint32_t;

struct Label {
  /// Its name, where it is defined.
  SourceRange Range;
  Address At = 0;
};

struct Instruction {
  enum KindType {
    Call,
    Branch,
    BranchIfTrue,
    BranchIfFalse,
    /// TEST, or EXEC of a test: the flag says whether Body matched.
    Test,
    /// EXEC of an action, which leaves the flag alone.
    Action,
    Set,
    Diag,
    Return,
    Halt,
    /// Follows the last instruction of each file.
    End
  } Kind;
  SourceRange Range;
  ir::ExprRef Body = nullptr;
  /// Of a call or a branch.
  Label Target;
};

struct Code {
  std::vector<Instruction> Instructions;
  Address Start = 0;
};

/// The listing and its amendments, with labels resolved and functions lowered.
Code parse(const Request &R, metas::Builtins &Functions, ir::Builder &B);

} // namespace metajit::frontend::machine

#endif
