//===- ControlFlow.h - The routines of a listing ----------------*- C++ -*-===//
//
// The machine's flag is not stored. A Point is an address together with the
// flag's value there, so BT, BF, SET and a DIAG that passes are all decided
// here, and cost nothing at run time.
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

/// A label that reads the flag it is called with gives two of these.
struct Routine {
  /// That of the main program has no file.
  SourceRange Name;
  /// Where it does any work. It starts at the first.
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
    /// After a test or a call, the way for true; nothing where the path ends.
    std::optional<Point> Next;
    /// The way for false, unless that leads straight to a DIAG.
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
  /// By point, where its jumps lead.
  std::vector<Point> JumpTargets;
  /// By address, whether the flag may be read before it is next set.
  std::vector<bool> ReadsFlag;
  std::vector<Routine> Routines;
  std::map<Key, std::uint32_t> Indexes;
};

} // namespace metajit::frontend::machine

#endif
