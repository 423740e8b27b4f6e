//===- Problem.h - Why a run did not accept its input -----------*- C++ -*-===//

#ifndef METAJIT_PROBLEM_H
#define METAJIT_PROBLEM_H

#include "Runtime/Clues.h"
#include "metajit/Diagnostic.h"

#include <cstdint>
#include <string>
#include <vector>

namespace metajit {

/// Why an input is rejected, or a run ended, at one place.
struct Problem {
  enum KindType {
    /// A syntax error at the farthest failure. Its message says what was
    /// expected there, and then gives Message.
    Expected,
    /// A syntax error at the farthest failure, with just Message.
    Explained,
    /// Just Message, at the position given.
    Here
  } Kind = Expected;
  std::string Message;
  std::size_t Offset = 0;
  DiagnosticKind Cause = DiagnosticKind::Syntax;
  /// For Here, the bytes that it is about.
  std::size_t Length = 0;
  /// A probe, and the farthest offset at which it ran.
  struct Sighting {
    std::uint32_t Probe, Offset;
  };
  /// The probes that ran at Offset, or where the last token before it began, or
  /// in the white space before that.
  std::vector<Sighting> Probes;
  std::vector<Clue> Evidence;
  /// What would fit, from a parser that needs no probes to know that.
  std::vector<ExpectedItem> Fitting;
  /// More to show, such as the line of the grammar where LISP failed.
  Diagnostics Attached;
};

/// Thrown to end a run at once, because an action has failed or a limit is
/// reached. Unlike a syntax error, this is nothing that a grammar can catch.
struct Halt {
  Problem Why;
};

} // namespace metajit

#endif
