//===- Builder.h - Making expressions ---------------------------*- C++ -*-===//

#ifndef METAJIT_IR_BUILDER_H
#define METAJIT_IR_BUILDER_H

#include "IR/Module.h"

#include <optional>
#include <span>

namespace metajit::ir {

/// Adds expressions to a module. Expr.h says what each kind means.
class Builder {
public:
  explicit Builder(Module &M) : M(M) {}

  /// Gives \p Where to the expressions made from now on.
  Builder &at(SourceRange Where) {
    Range = Where;
    return *this;
  }

  ExprRef empty() { return sequence({}); }
  ExprRef fail() { return choice({}); }
  ExprRef literal(std::string_view Text, bool IgnoreCase = false);
  ExprRef byte(const ByteSet &Bytes);
  /// Messages call it \p Name, if that is given.
  ExprRef character(CharSet Chars, std::string_view Name = {});
  /// Module::Words must be set.
  ExprRef word(const WordTest &Test, FlagSet Flags = 0);
  /// These flatten operands of their own kind, and give a sole operand back.
  ExprRef sequence(ArrayRef<ExprRef> Ops);
  ExprRef choice(ArrayRef<ExprRef> Ops, FlagSet Flags = 0);
  ExprRef repeat(ExprRef E, std::uint32_t Min, std::uint32_t Max = Unbounded,
                 FlagSet Flags = 0);
  ExprRef optional(ExprRef E, FlagSet Flags = 0) {
    return choice({E, empty()}, Flags);
  }
  ExprRef followedBy(ExprRef E) { return make({.K = Kind::And, .Ops = {E}}); }
  ExprRef notFollowedBy(ExprRef E) {
    return make({.K = Kind::Not, .Ops = {E}});
  }
  ExprRef call(RuleId Rule) { return make({.K = Kind::Call, .Index = Rule}); }
  ExprRef flow(ArrayRef<ExprRef> States, std::vector<FlowEdges> Edges,
               FlagSet Flags = 0);
  ExprRef cut() { return make({.K = Kind::Cut}); }

  ExprRef action(OperationRef Op, std::vector<Operand> Sources = {},
                 std::vector<Operand> Targets = {});
  ExprRef move(Operand Source, Operand Target) {
    return action(nullptr, {std::move(Source)}, {std::move(Target)});
  }
  ExprRef write(std::string Text) {
    return move(Operand::constant(std::move(Text)), Operand::output());
  }
  ExprRef capture(ExprRef E, std::vector<Operand> Targets);
  /// Skips \p E if it matches.
  ExprRef skip(ExprRef E);
  ExprRef scope(std::uint32_t Slot, ExprRef E,
                std::optional<std::string> Initial = {});

  /// \p Tag holds flags of TreeEntry.
  ExprRef node(std::string_view Name, ExprRef E, std::uint32_t Tag = 0,
               FlagSet Flags = 0);
  ExprRef leaf(std::string_view Name, ExprRef E);
  /// Gives the nodes of \p E the field \p Name. If it can make none, its text
  /// becomes a leaf of that name.
  ExprRef field(std::string_view Name, ExprRef E);
  ExprRef group(ExprRef E) { return make({.K = Kind::Group, .Ops = {E}}); }
  ExprRef wrap(std::string_view Name, FlagSet Flags = 0);
  /// The Wrap that makes what the Node \p Model makes.
  ExprRef wrapLike(ExprRef Model) {
    return make(
        {.K = Kind::Wrap, .Flags = Model->Flags, .Index = Model->Index});
  }
  ExprRef hide(ExprRef E) { return make({.K = Kind::Hide, .Ops = {E}}); }
  ExprRef label(std::string_view Name, ExprRef E);
  /// \p E, of which messages do not speak.
  ExprRef quiet(ExprRef E) { return label({}, E); }

  // Idioms.

  ExprRef endOfInput();
  /// \p E, or else the error that \p Raise raises; see ops::raiseExpected.
  ExprRef require(ExprRef E, OperationRef Raise);
  /// \p E, but it merely fails where it would raise a syntax error. It must be
  /// the start of an alternative that backs up.
  ExprRef catching(ExprRef E);
  /// Makes Module::Entry: \p Body, and then the end of the input unless
  /// \p Prefix is set.
  void setEntry(std::string StartName, ExprRef Body, bool Prefix);

  /// Adds \p E as it is, with no flattening.
  ExprRef make(Expr E) {
    if (!E.Range.File)
      E.Range = Range;
    return M.add(E);
  }
  /// The same, with \p More as its details.
  ExprRef make(Expr E, Details More) {
    E.More = M.add(std::move(More));
    return make(E);
  }
  /// \p E with other operands; itself if they are the same.
  ExprRef withOps(ExprRef E, ArrayRef<ExprRef> Ops);
  /// \p E with \p Rewrite applied to each of its operands.
  template <typename Function> ExprRef mapOps(ExprRef E, Function &&Rewrite) {
    // Most rewrites change nothing, and so should copy nothing.
    for (std::size_t I = 0; I < E->Ops.size(); ++I) {
      ExprRef Changed = Rewrite(E->Ops[I]);
      if (Changed == E->Ops[I])
        continue;
      ShortList<ExprRef> Ops(E->Ops.size());
      std::ranges::copy(E->Ops.first(I), Ops.begin());
      for (Ops[I] = Changed; ++I < Ops.size();)
        Ops[I] = Rewrite(E->Ops[I]);
      return withOps(E, Ops);
    }
    return E;
  }

  Module &M;

private:
  SourceRange Range;
};

} // namespace metajit::ir

#endif
