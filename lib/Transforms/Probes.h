//===- Probes.h - What a program that explains has added --------*- C++ -*-===//

#ifndef METAJIT_TRANSFORMS_PROBES_H
#define METAJIT_TRANSFORMS_PROBES_H

#include "IR/Builder.h"

#include <map>

namespace metajit::transforms {

/// Makes probes, and the calls of the operations in Runtime/Clues.h. Those that
/// say the same are the same, so that common prefixes can still be factored.
class ProbeBuilder {
public:
  /// With \p AtEndOnly a probe counts only at the end of the input, where it
  /// also records the calls that are running.
  ProbeBuilder(ir::Builder &B, bool AtEndOnly);

  /// No shortcut may pass over one that \p IsPinned.
  ir::ExprRef probe(ir::Expectation What, bool IsPinned);

  /// \p Opener, whose place is kept for \p Count calls of beforeCloser().
  ir::ExprRef opening(ir::ExprRef Opener, std::size_t Count);
  ir::ExprRef beforeCloser(ir::ExprRef Opener, ir::ExprRef Closer);
  /// The comment \p Written, as its \p Opener and its \p Rest.
  ir::ExprRef comment(ir::ExprRef Written, ir::ExprRef Opener,
                      ir::ExprRef Rest);
  ir::ExprRef beforeReference(ir::ExprRef Action);
  ir::ExprRef beforeAction(ir::ExprRef Action);

  /// \p Token, which an error after it may point at. If it \p IsRun of
  /// characters, the error points at the last one.
  ir::ExprRef token(ir::ExprRef Token, bool IsRun = false);
  /// The \p Body of a rule that has such an error, and what stands before that.
  ir::ExprRef blaming(ir::ExprRef Body);
  ir::ExprRef beforeBlame();

  /// The \p Body of the rule \p Id, which probes then know to be running.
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
  OperationRef NoteToken[2];
};

} // namespace metajit::transforms

#endif
