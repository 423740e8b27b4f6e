//===- Builder.cpp - Making expressions -----------------------------------===//

#include "IR/Builder.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::ir;

ExprRef Builder::withOps(ExprRef E, ArrayRef<ExprRef> Ops) {
  if (Ops == E->Ops)
    return E;
  SourceRange Outer = std::exchange(Range, E->Range);
  ExprRef Result;
  if (E->is(Kind::Sequence)) {
    Result = sequence(Ops);
  } else if (E->is(Kind::Choice) && E->guards().empty()) {
    Result = choice(Ops, E->Flags);
  } else {
    Expr Copy = *E;
    Copy.Ops = Ops;
    Result = make(Copy);
  }
  Range = Outer;
  return Result;
}

ExprRef Builder::literal(std::string_view Text, bool Ignore) {
  if (Text.empty())
    return empty();
  if (!Ignore || std::ranges::none_of(Text, [](char C) { return isLetter(C); }))
    return make({.K = Kind::Literal, .Text = Text});
  return make({.K = Kind::Literal, .Flags = IgnoreCase, .Text = toLower(Text)});
}

ExprRef Builder::byte(const ByteSet &Bytes) {
  return make({.K = Kind::Byte}, {.Bytes = ByteSet(Bytes).reset(EndOfInput)});
}

ExprRef Builder::character(CharSet Chars, std::string_view Name) {
  return make({.K = Kind::Char, .Text = Name}, {.Chars = std::move(Chars)});
}

ExprRef Builder::word(const WordTest &Test, FlagSet Flags) {
  if (Test.Symbols.none())
    return fail();
  return make({.K = Kind::Word, .Flags = Flags, .Index = M.addWordTest(Test)},
              {.Bytes = M.Words->firstBytes(Test.Symbols)});
}

/// \p Whole with \p Ops, where each that \p IsAlike gives its own operands.
template <typename Predicate>
static ExprRef flatten(Builder &B, Expr Whole, ArrayRef<ExprRef> Ops,
                       Predicate IsAlike) {
  std::size_t Count = 0;
  for (ExprRef Op : Ops)
    Count += IsAlike(Op) ? Op->Ops.size() : 1;
  ShortList<ExprRef> Flat(Count);
  auto Next = Flat.begin();
  for (const ExprRef &Op : Ops)
    for (ExprRef Each : IsAlike(Op) ? Op->Ops : ArrayRef<ExprRef>(&Op, 1))
      *Next++ = Each;
  Whole.Ops = Flat;
  return Count == 1 && !Whole.has(CutScope) ? Flat[0] : B.make(Whole);
}

ExprRef Builder::sequence(ArrayRef<ExprRef> Ops) {
  if (Ops.size() == 1)
    return Ops[0];
  return flatten(*this, {.K = Kind::Sequence}, Ops,
                 [](ExprRef Op) { return Op->is(Kind::Sequence); });
}

ExprRef Builder::choice(ArrayRef<ExprRef> Ops, FlagSet Flags) {
  return flatten(*this, {.K = Kind::Choice, .Flags = Flags}, Ops,
                 [Flags](ExprRef Op) {
                   return Op->is(Kind::Choice) && Op->Flags == Flags &&
                          !Op->has(CutScope) && Op->guards().empty();
                 });
}

ExprRef Builder::repeat(ExprRef E, std::uint32_t Min, std::uint32_t Max,
                        FlagSet Flags) {
  if (Max == 0)
    return empty();
  if (Max == 1)
    return Min ? E : optional(E, Flags & KeepsEffects);
  return make(
      {.K = Kind::Repeat, .Flags = Flags, .Min = Min, .Max = Max, .Ops = {E}});
}

ExprRef Builder::flow(ArrayRef<ExprRef> States, std::vector<FlowEdges> Edges,
                      FlagSet Flags) {
  return make({.K = Kind::Flow, .Flags = Flags, .Ops = States},
              {.Edges = std::move(Edges)});
}

ExprRef Builder::action(OperationRef Op, std::vector<Operand> Sources,
                        std::vector<Operand> Targets) {
  return make({.K = Kind::Action}, {.Op = std::move(Op),
                                    .Sources = std::move(Sources),
                                    .Targets = std::move(Targets)});
}

ExprRef Builder::capture(ExprRef E, std::vector<Operand> Targets) {
  return make({.K = Kind::Capture, .Ops = {E}},
              {.Targets = std::move(Targets)});
}

ExprRef Builder::skip(ExprRef E) {
  return make({.K = Kind::Skip, .Ops = {optional(E)}});
}

ExprRef Builder::scope(std::uint32_t Slot, ExprRef E,
                       std::optional<std::string> Initial) {
  Details More;
  if (Initial)
    More.Sources = {Operand::constant(std::move(*Initial))};
  return make({.K = Kind::Scope, .Index = Slot, .Ops = {E}}, std::move(More));
}

ExprRef Builder::node(std::string_view Name, ExprRef E, std::uint32_t Tag,
                      FlagSet Flags) {
  return make({.K = Kind::Node,
               .Flags = Flags,
               .Index = M.nodeName(Name) | Tag,
               .Ops = {E}});
}

ExprRef Builder::leaf(std::string_view Name, ExprRef E) {
  return node(Name, E, TreeEntry::Leaf);
}

ExprRef Builder::field(std::string_view Name, ExprRef E) {
  constexpr std::size_t MaxFields =
      TreeEntry::FieldMask >> TreeEntry::FieldShift;
  std::uint32_t Index =
      std::ranges::find(M.FieldNames, Name) - M.FieldNames.begin();
  if (Index > MaxFields)
    throw LoadError(Range, "the grammar has more than " +
                               std::to_string(MaxFields) +
                               " different labels, which is the limit");
  if (Index == M.FieldNames.size())
    M.FieldNames.emplace_back(Name);
  return make({.K = Kind::Node,
               .Index = tag::Siblings | Index << TreeEntry::FieldShift,
               .Ops = {E}});
}

ExprRef Builder::wrap(std::string_view Name, FlagSet Flags) {
  return make({.K = Kind::Wrap, .Flags = Flags, .Index = M.nodeName(Name)});
}

ExprRef Builder::label(std::string_view Name, ExprRef E) {
  return make({.K = Kind::Label, .Ops = {E}, .Text = Name});
}

ExprRef Builder::endOfInput() {
  return label("end of input", notFollowedBy(byte(anything())));
}

ExprRef Builder::require(ExprRef E, OperationRef Raise) {
  // Nothing goes on from the failure, so nothing needs to be undone.
  return choice({E, action(std::move(Raise))}, KeepsEffects);
}

ExprRef Builder::catching(ExprRef E) {
  return call(
      M.addRule({.Name = "catch", .Body = E, .Range = Range, .Catches = true}));
}

void Builder::setEntry(std::string StartName, ExprRef Body, bool Prefix) {
  M.StartName = std::move(StartName);
  at({});
  M.Entry = M.addRule({.Name = "entry",
                       .Body = Prefix ? Body : sequence({Body, endOfInput()})});
}
