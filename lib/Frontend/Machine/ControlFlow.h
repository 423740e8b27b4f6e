//===- ControlFlow.h - The routines of a listing ----------------*- C++ -*-===//
//
// The machine has one flag, which each test or call sets and which BT, BF, DIAG
// and RETURN read. We do not store it at run time. The nodes of our graph are
// Points, each an address together with the value of the flag there, so every
// branch on the flag is decided while loading:
//
//   A   TEST  'a'     true: on to TEST 'b'    false: on to RETURN, with false
//       BF    Out
//       TEST  'b'     true: on to RETURN, with true    false: a syntax error
//       DIAG
//   Out RETURN
//
// BF and DIAG have become edges, and only the instructions that do work are
// left. Where the flag will be set before it is next read, its value is taken
// to be false, so that the code there is not made twice.
//
// A listing does not say where its routines end. Each is all that can be
// reached from a label that is called, so routines that jump or fall into each
// other share points.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_MACHINE_CONTROLFLOW_H
#define METAJIT_FRONTEND_MACHINE_CONTROLFLOW_H

#include "Frontend/Machine/Parser.h"

#include <map>

namespace metajit::frontend::machine {

/// Twice an address, plus the flag.
using Point = std::uint32_t;

constexpr bool flagAt(Point P) { return P & 1; }

/// The code that a call runs. A label has two routines if its code reads the
/// flag before setting it, and it is called with either value.
struct Routine {
  /// Its label. For the main program this has no file.
  SourceRange Name;
  /// All that it can reach, leaving out mere jumps. It starts at the first.
  std::vector<Point> Points;
  /// A HALT may be reached before it returns.
  bool Halts = false;
  /// It may consume input and then return false.
  bool FailsAfterInput = false;
};

class ControlFlow {
public:
  explicit ControlFlow(const Code &Listing);

  /// The first is the main program.
  const std::vector<Routine> &routines() const { return Routines; }
  const Instruction &at(Point P) const { return Listing.Instructions[P / 2]; }
  /// The index of the routine that the call at \p P runs.
  std::uint32_t callee(Point P) const { return Indexes.at(keyOfCallee(P)); }

  struct Successors {
    /// Where it goes on; after a test or a call, where it does so on true. It
    /// is unset where the path ends.
    std::optional<Point> Next;
    /// Where a test or a call goes on false. It is unset if that leads straight
    /// to a DIAG, so that a failure is a syntax error.
    std::optional<Point> Else;
  };
  Successors after(Point P) const;

private:
  /// The text of a label where it is defined, and the point that it starts at.
  using Key = std::pair<const char *, Point>;

  Point jumpFrom(Point P) const;
  Point canonical(Point P) const;
  Key keyOfCallee(Point P) const;
  std::vector<Point> reach(std::vector<Point> From) const;
  void findRoutines();
  void findAbnormalExits();

  const Code &Listing;
  /// For each point, the first from there on that is not a mere jump.
  std::vector<Point> JumpTargets;
  /// By address, whether the flag may be read before it is next set.
  std::vector<bool> ReadsFlag;
  std::vector<Routine> Routines;
  std::map<Key, std::uint32_t> Indexes;
};

} // namespace metajit::frontend::machine

#endif
