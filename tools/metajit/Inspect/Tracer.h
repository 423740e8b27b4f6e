//===- Tracer.h - Calls of rules, shown as they happen ----------*- C++ -*-===//

#ifndef METAJIT_TOOLS_INSPECT_TRACER_H
#define METAJIT_TOOLS_INSPECT_TRACER_H

#include "metajit/Grammar.h"
#include "metajit/Observer.h"

#include <set>
#include <string>
#include <vector>

namespace metajit::cli {

/// Some of a grammar's rules, or all of them.
struct RuleSet {
  bool All = false;
  std::set<std::string, std::less<>> Names;

  bool empty() const { return !All && Names.empty(); }
  bool contains(std::string_view Rule) const {
    return All || Names.contains(Rule);
  }
  /// Throws Failure if it names a rule that \p G does not have.
  void checkAgainst(const Grammar &G) const;
};

/// A call's rule and place, and the text that lies ahead of it.
std::string describeEntry(const RuleCall &Call);
/// A call's rule, and the text that it matched.
std::string describeExit(const RuleCall &Call, bool Matched);

class Tracer final : public Observer {
public:
  explicit Tracer(const RuleSet &Traced) : Traced(Traced) {}

  void enter(const RuleCall &Call) override;
  void leave(const RuleCall &Call, bool Matched) override;
  void step(std::string_view Line) override;
  bool wantsSteps() const override { return !Traced.empty(); }

private:
  void closeCallsFrom(std::size_t Depth);

  const RuleSet &Traced;
  /// The depths of the traced calls under way: only those indent.
  std::vector<std::size_t> Open;
};

} // namespace metajit::cli

#endif
