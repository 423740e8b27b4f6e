//===- Parser.h - From the text of a PEG to terms ---------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_PEG_PARSER_H
#define METAJIT_FRONTEND_PEG_PARSER_H

#include "Frontend/Common/Request.h"
#include "Frontend/Common/Term.h"

namespace metajit::frontend::peg {

/// The values of Term::Min in a Term::Special.
enum Form : std::uint32_t {
  Token,
  Ignore,
  /// Its operands are literals.
  Dictionary,
  /// The Text of these two is the name.
  Capture,
  BackReference,
  CaptureScope,
  Cut,
  Recover,
  /// `x^L`, whose operands are x and a Recover.
  Labelled,
  /// A PrecedenceTerm, whose operands are the atom and the operator.
  Precedence
};

inline bool is(const Term &T, Form Which) {
  return T.Kind == Term::Special && T.Min == Which;
}

struct PrecedenceTerm : Term {
  using Term::Term;
  struct Level {
    bool GroupsRight;
    std::vector<std::string> Operators;
  };
  /// The loosest comes first.
  std::vector<Level> Levels;
};

void parse(const Request &R, Definitions &Rules);

} // namespace metajit::frontend::peg

#endif
