//===- Probes.h - What a program that explains has added --------*- C++ -*-===//

#ifndef METAJIT_TRANSFORMS_PROBES_H
#define METAJIT_TRANSFORMS_PROBES_H

#include "IR/Builder.h"

#include <map>

namespace metajit::transforms {

/// Makes probes, and the calls of the operations in Runtime/Clues.h. Two that
/// say the same are equal expressions, so that common prefixes can still be
/// factored.
class ProbeBuilder {
public:
  /// With \p AtEndOnly a probe counts only at the end of the input, where it
  /// also records the calls that are running.
  ProbeBuilder(ir::Builder &B, bool AtEndOnly);

  /// No guard may skip one that \p IsPinned.
  ir::ExprRef probe(ir::Expectation What, bool IsPinned);

  /// \p Opener, with its place pushed once for each of \p Count closers.
  ir::ExprRef opening(ir::ExprRef Opener, std::size_t Count);
  /// Pops that place, and offers it as a clue to where \p Closer was opened.
  ir::ExprRef beforeCloser(ir::ExprRef Opener, ir::ExprRef Closer);
  /// The comment \p Written, as its \p Opener and its \p Rest, with a clue if
  /// the rest fails.
  ir::ExprRef comment(ir::ExprRef Written, ir::ExprRef Opener,
                      ir::ExprRef Rest);
  /// Offers the text that the back-reference \p Action wants.
  ir::ExprRef beforeReference(ir::ExprRef Action);
  /// Records that \p Action is the last to have begun.
  ir::ExprRef beforeAction(ir::ExprRef Action);

  /// \p Token, which an error after it may point at. If it \p IsRun of
  /// characters, the error points at the last one.
  ir::ExprRef token(ir::ExprRef Token, bool IsRun = false);
  /// The \p Body of a rule that has such an error, which records where the rule
  /// began: no token before that is blamed.
  ir::ExprRef blaming(ir::ExprRef Body);
  /// What stands just before the error, and points it at the last token.
  ir::ExprRef beforeBlame();

  /// The \p Body of the rule \p Id, counted as a running call for completion.
  ir::ExprRef framed(ir::RuleId Id, ir::ExprRef Body, bool IsEntry);

private:
  std::uint32_t indexOf(ir::Expectation What);
  /// The operation of the probe \p Index, which \p Make makes the first time.
  template <typename Function>
  OperationRef operation(std::uint32_t Index, Function Make);

  ir::Builder &B;
  bool AtEndOnly;
  /// The count of running calls, or the offset at which this one began.
  std::uint32_t Slot;
  using Identity = std::tuple<ir::Kind, std::uint32_t, std::string_view>;
  std::map<std::tuple<ir::Expectation::RoleType, Identity, Identity,
                      std::string, bool>,
           std::uint32_t>
      Indices;
  std::map<std::uint32_t, OperationRef> Operations;
  /// By IsRun.
  OperationRef TokenProbes[2];
};

} // namespace metajit::transforms

#endif
