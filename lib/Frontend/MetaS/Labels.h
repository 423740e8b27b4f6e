//===- Labels.h - Labels as items -------------------------------*- C++ -*-===//
//
// In `Pair = k:.ID '=' v:.ID .OUT(v k)` the items of the action name labels.
// Whether a word in an item is a label or a run of one-letter variables is
// known only once the whole rule has been read, so it is resolved here.
//
// A label that some item reads has a slot, which a Capture sets. The body of
// its rule is an ir::Kind::Scope for that slot, so each call has its own value
// and no caller sees any state. As the slots are restored, rules can share
// them.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_METAS_LABELS_H
#define METAJIT_FRONTEND_METAS_LABELS_H

#include "Frontend/MetaS/Parser.h"

namespace metajit::frontend::metas {

class LabelResolver {
public:
  LabelResolver(const Definitions &Rules, const Builtins &Functions,
                ir::Module &M)
      : Rules(Rules), Functions(Functions), M(M) {}

  /// Turns each Item::Word in \p Body into a label of it or into variables, and
  /// returns the slots that its labels need. \p Owner is null for `.SKIP`.
  std::vector<std::uint32_t> resolve(const Term &Body, const Definition *Owner);

private:
  struct Use {
    std::vector<LabelTerm *> Matches;
    /// Where it is set or read inside an argument, if it is.
    SourceRange InArgument;
    std::optional<std::uint32_t> Slot;
  };

  void visit(const Term &T, bool IsInArgument);
  std::uint32_t slotOf(Use &Label);
  void addVariables(const FunctionCall &Call, SourceRange Word,
                    std::vector<Item> &Items) const;

  const Definitions &Rules;
  const Builtins &Functions;
  ir::Module &M;
  std::vector<std::uint32_t> Shared;

  // Of the rule at hand.
  std::map<std::string_view, Use> Labels;
  std::vector<std::pair<FunctionCall *, bool>> Calls;
  std::vector<std::uint32_t> Slots;
  std::size_t NumShared = 0;
};

} // namespace metajit::frontend::metas

#endif
