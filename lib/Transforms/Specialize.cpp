//===- Specialize.cpp - A grammar for one purpose -------------------------===//
//
// Makes a copy of the loaded module that keeps the nodes and the output only if
// they are wanted, and has probes and calls of the observer only if those are.
// Hide and Label apply to all that is called inside them, so a rule is copied
// for each Context that it is used in, and the two kinds disappear.
//
// A probe goes wherever the parse may go on at a new position, and says what is
// tried next; see Analysis/Expectations.h. The first element of a sequence
// needs none, as a probe of its caller stands for it, and a loop mostly needs
// only one, after its last round:
//
//   '(' Item* ')'   =>   '(' @0 Item* @1 @2 ')'
//
// A probe behind a lookahead or a test of state is pinned, since those before
// it cannot tell that it is reached. Brackets, comments and back-references
// also leave clues; see Runtime/Clues.h.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Expectations.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/TreeBuilder.h"
#include "Transforms/Passes.h"
#include "Transforms/Probes.h"

#include <map>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// What is wanted of an expression, given all that encloses it.
struct Context {
  bool Tree, Observe;
  /// Which of its failures a message may speak of, from the fewest to the most.
  enum ReportLevel {
    Nothing,
    /// In white space, only a comment that is never closed counts.
    OpenComments,
    /// Inside a rule with a message of its own, only such messages count.
    OwnMessages,
    /// In the token that Token names, a failure is one of that token.
    InToken,
    /// The same in a rule that only looks like a token.
    InInferredToken,
    Everything
  } Reports;
  std::string_view Token;

  bool probes() const { return Reports >= InToken; }
  Context with(ReportLevel Other, std::string_view Name = {}) const {
    return {Tree, Observe, Other, Name};
  }
  auto operator<=>(const Context &) const = default;
};

class Specializer final : public RuleCopier {
public:
  Specializer(const Module &Loaded, const FactTable &Table, Purpose For,
              Module &Into);
  void copyBody(RuleId Id) override;
  analysis::Facts boundOn(RuleId Id) const override;

private:
  RuleId instance(RuleId Id, Context C);
  ExprRef visit(ExprRef E, Context C);
  ExprRef visitAnew(ExprRef E, Context C);
  ExprRef visitOps(ExprRef E, Context C) {
    return B.mapOps(E, [&](ExprRef Op) { return visit(Op, C); });
  }
  ExprRef visitSequence(ExprRef E, Context C);
  ExprRef visitRepeat(ExprRef E, Context C);
  ExprRef visitLabel(ExprRef E, Context C);
  ExprRef visitNode(ExprRef E, Context C);
  ExprRef visitLayout(ExprRef E, Context C);
  ExprRef visitAction(ExprRef E, Context C);
  ExprRef visitBody(RuleId Origin, Context C, bool IsEntry);
  ExprRef withoutOutput(ExprRef E);
  ExprRef probe(Expectation::RoleType Role, ExprRef Next, Context C,
                bool IsPinned) {
    return Adds->probe({Role, Next, std::string(C.Token),
                        C.Reports == Context::InInferredToken},
                       IsPinned);
  }
  ExprRef probed(Expectation::RoleType Role, ExprRef E, Context C) {
    return B.sequence({probe(Role, E, C, true), visit(E, C)});
  }
  bool gathersClues() const { return For.Diagnose && IsThorough; }
  ExprRef probedAfterSpace(ExprRef Token, ExprRef Made, Context C);
  bool isBlamable(ExprRef E, Context C) const;
  bool holdsProbes(ExprRef Body) const;
  ExprRef observed(const std::string &Name, ExprRef Body);

  const Module &Loaded;
  const FactTable &Table;
  Purpose For;
  /// A module that is not repeatable is diagnosed in its one run, even if the
  /// input is accepted. So it gets only the probes, which are cheap, and tries
  /// no lookahead a second time.
  const bool IsThorough = Loaded.IsRepeatable;
  Module &M;
  Builder B;
  /// What an expression last became, and in which context; and by Expr::Id, its
  /// place in that list, or 0.
  std::vector<std::pair<Context, ExprRef>> Recent{1};
  std::vector<std::uint32_t> Places;
  std::map<std::pair<RuleId, Context>, RuleId> Instances;
  /// What each rule of M is a copy of.
  std::vector<std::pair<RuleId, Context>> Origins;

  /// Only in a program that explains an input.
  std::optional<analysis::Vocabulary> Words;
  std::optional<ProbeBuilder> Adds;
  /// Some error of the grammar's own points at the last token.
  bool BlamesTokens = false;
};
} // namespace

RuleId Specializer::instance(RuleId Id, Context C) {
  C.Tree &= (Table.ofRule(Id).Does & effect::Nodes) != 0;
  auto [At, IsNew] = Instances.try_emplace({Id, C}, M.Rules.size());
  if (IsNew) {
    M.addRule(Loaded.Rules[Id]);
    Origins.emplace_back(Id, C);
  }
  return At->second;
}

static bool blamesToken(ExprRef Body) {
  bool Found = false;
  forEach(Body,
          [&](ExprRef E) { Found |= E->op() && E->op()->Is.BlamesLastToken; });
  return Found;
}

ExprRef Specializer::visitSequence(ExprRef E, Context C) {
  if (const analysis::FixedText *Word = Words->fixedText(E);
      Word && Word->IsSpelt)
    return visitOps(E, C);
  std::vector<analysis::BracketPair> Pairs;
  if (gathersClues() && C.Reports == Context::Everything)
    Pairs = Words->pairsOf(E->Ops);
  std::vector<std::size_t> NumClosers(Pairs.empty() ? 0 : E->Ops.size());
  std::vector<ExprRef> OpenerOf(NumClosers.size());
  for (auto [Opener, Closer] : Pairs) {
    ++NumClosers[Opener];
    OpenerOf[Closer] = E->Ops[Opener];
  }

  ExprList Ops;
  Expectation::RoleType Role = Expectation::Leading;
  // IsCovered says that an earlier probe stands for the next element.
  bool IsCovered = true, PinsNext = false;
  for (std::size_t I = 0; I < E->Ops.size(); ++I) {
    std::span Rest = std::span(E->Ops).subspan(I);
    const analysis::Facts &F = Table.known(Rest[0]);
    bool Narrows = analysis::startsNarrowedClass(Rest);
    // A keyword that runs on fails as a whole, where it starts.
    bool EndsWord = I && !Narrows && Words->isBoundary(E->Ops[I - 1], Rest);
    if (!IsCovered && !EndsWord && !analysis::isSilent(Rest[0], F)) {
      auto Tested = std::ranges::find_if(
          Rest, [&](ExprRef Op) { return !Narrows || !Op->is(Kind::Not); });
      Ops.push_back(probe(Role, *Tested, C,
                          std::exchange(PinsNext, false) ||
                              Role == Expectation::Conditional));
    }
    if (!Pairs.empty() && OpenerOf[I])
      Ops.push_back(Adds->beforeCloser(OpenerOf[I], Rest[0]));
    ExprRef Element = visit(Rest[0], C);
    Ops.push_back(!Pairs.empty() && NumClosers[I]
                      ? Adds->opening(Element, NumClosers[I])
                      : Element);
    IsCovered = Narrows;
    bool IsCondition = !Narrows && F.Nullable && !F.AlwaysNullable;
    PinsNext |= IsCondition;
    if (!F.Nullable)
      Role = Expectation::Inner;
    else if (IsCondition && Role == Expectation::Leading)
      Role = Expectation::Conditional;
  }
  return B.sequence(Ops);
}

ExprRef Specializer::visitRepeat(ExprRef E, Context C) {
  // Only the last round can be the farthest, so a probe after the loop is
  // enough, unless the loop may not get there, or a round may report an error
  // itself.
  if (!E->isLoop() || E->Min > 1 ||
      Table.known(E).Does & analysis::Irreversible)
    return B.withOps(E, {probed(Expectation::Round, E->operand(), C)});
  // The same goes for the token to blame, and so a run stays a run.
  bool IsRun = E->operand()->is(Kind::Char) && isBlamable(E->operand(), C);
  return B.sequence({IsRun ? Adds->token(E, IsRun) : visitOps(E, C),
                     probe(Expectation::Round, E->operand(), C, false)});
}

ExprRef Specializer::visitLabel(ExprRef E, Context C) {
  if (E->Ops.size() == 2 && C.Reports >= Context::OwnMessages)
    return B.choice(
        {visit(E->operand(), C.with(Context::OwnMessages)),
         B.sequence({visit(E->Ops[1], C.with(Context::Nothing)), B.fail()})},
        KeepsEffects);
  if (E->Text.empty())
    C = C.with(Context::Nothing);
  else if (C.Reports >= Context::InInferredToken && !E->has(NamesStart))
    C = C.with(Context::InToken, E->Text);
  return visit(E->operand(), C);
}

/// For a sequence in white space.
ExprRef Specializer::visitLayout(ExprRef E, Context C) {
  if (!Words->enclosesText(E))
    return visitOps(E, C);
  ExprList Rest;
  bool CanFail = false;
  for (ExprRef Op : std::span(E->Ops).subspan(1)) {
    // A lookahead just after the opener tells one kind of comment from another.
    CanFail |= Table.known(Op).CanFail && !Op->is(Kind::Not);
    Rest.push_back(visit(Op, C.with(Context::Nothing)));
  }
  if (!CanFail || !Words->fixedText(E->Ops[0]))
    return visitOps(E, C.with(Context::Nothing));
  return Adds->comment(E, visit(E->Ops[0], C), B.sequence(Rest));
}

/// For an Action or a Capture.
ExprRef Specializer::visitAction(ExprRef E, Context C) {
  ExprRef Own = For.Output ? visitOps(E, C) : withoutOutput(visitOps(E, C));
  if (!E->is(Kind::Action))
    return Own;
  if (For.TraceActions && Table.known(E).Does & effect::Halts)
    return B.sequence({Adds->beforeAction(E), Own});
  if (E->op() && E->op()->Is.MatchesOperand && C.probes() && IsThorough)
    return B.sequence({Adds->beforeReference(E), Own});
  if (E->op() && E->op()->Is.BlamesLastToken && BlamesTokens &&
      C.Reports == Context::Everything)
    return B.sequence({Adds->beforeBlame(), Own});
  return Own;
}

/// A token such as `Name <- Space [a-z]+` is missing only after its space,
/// where no probe of its caller stands. This looks ahead to put one there.
ExprRef Specializer::probedAfterSpace(ExprRef Token, ExprRef Made, Context C) {
  ExprRef Space = Words->spaceBefore(Token);
  if (!Space)
    return Made;
  // Whether the token is required, only the probe before the space can tell.
  ExprRef Ahead =
      B.sequence({visit(Space, {false, false, Context::Nothing, {}}),
                  probe(Expectation::Round, Token, C, false)});
  return B.sequence({B.followedBy(Ahead), Made});
}

/// Whether \p E is a token that an error of the grammar's own may point at.
bool Specializer::isBlamable(ExprRef E, Context C) const {
  return BlamesTokens && C.Reports == Context::Everything &&
         (E->is(Kind::Literal) || E->is(Kind::Char) ||
          (E->is(Kind::Capture) && !E->HasCalls) ||
          (E->is(Kind::Label) && !E->Text.empty() && !E->has(NamesStart)) ||
          (E->is(Kind::Call) && Words->isToken(E->Index)));
}

/// For a Node or a Wrap.
ExprRef Specializer::visitNode(ExprRef E, Context C) {
  if (!C.Tree)
    return E->Ops.empty() ? B.empty() : visit(E->operand(), C);
  bool HasChildren = !(E->Index & (TreeEntry::Leaf | tag::Siblings)) &&
                     (E->Ops.empty() || Table.known(E->operand()).MakesNodes);
  FlagSet Flags = E->Flags & ~(Collapses | NeverCollapses);
  if (HasChildren && !E->has(NeverCollapses) &&
      (E->has(Collapses) || For.Collapse))
    Flags |= Collapses;
  E = visitOps(E, C);
  if (Flags == E->Flags)
    return E;
  Expr Copy = *E;
  Copy.Flags = Flags;
  return B.make(Copy);
}

ExprRef Specializer::withoutOutput(ExprRef E) {
  B.at(E->Range);
  if (E->op() && E->op()->Is.OnlyWrites) {
    // Reading its operands may pop them, or fail.
    ExprList Reads;
    for (const Operand &Source : E->sources())
      Reads.push_back(B.action(nullptr, {Source}));
    return B.sequence(Reads);
  }
  if (std::ranges::find(E->targets(), Operand::output()) == E->targets().end())
    return E;
  Details More = *E->More;
  std::erase(More.Targets, Operand::output());
  return B.make(*E, std::move(More));
}

ExprRef Specializer::visit(ExprRef E, Context C) {
  // An expression that the front end shared is mostly met in one context.
  std::uint32_t &Place = Places[E->Id];
  if (Place && Recent[Place].first == C)
    return Recent[Place].second;
  ExprRef Made = visitAnew(E, C);
  if (isBlamable(E, C))
    Made = Adds->token(Made);
  if (C.Reports == Context::Everything)
    Made = probedAfterSpace(E, Made, C);
  if (!Place) {
    Place = Recent.size();
    Recent.emplace_back();
  }
  Recent[Place] = {C, Made};
  return Made;
}

ExprRef Specializer::visitAnew(ExprRef E, Context C) {
  // Inside a token, a space that must be there is part of it.
  if (C.probes() && Words->isLayout(E) && !E->is(Kind::Skip) &&
      (C.Reports == Context::Everything || !Table.known(E).CanFail))
    C = C.with(gathersClues() ? Context::OpenComments : Context::Nothing);
  switch (E->K) {
  case Kind::Call:
    if (C.Reports == Context::Everything && Words->isToken(E->Index))
      C = C.with(Context::InInferredToken, Loaded.Rules[E->Index].Name);
    return B.at(E->Range).call(instance(E->Index, C));
  case Kind::Sequence:
    return C.probes()                           ? visitSequence(E, C)
           : C.Reports == Context::OpenComments ? visitLayout(E, C)
                                                : visitOps(E, C);
  case Kind::Repeat:
    return C.probes() ? visitRepeat(E, C) : visitOps(E, C);
  case Kind::Flow:
    return B.mapOps(E, [&](ExprRef Op) {
      return C.probes() && !analysis::isSilent(Op, Table.known(Op))
                 ? probed(Expectation::Inner, Op, C)
                 : visit(Op, C);
    });
  case Kind::And:
  case Kind::Not: {
    C.Tree = false;
    ExprRef Test = visitOps(E, C.with(Context::Nothing));
    if (E->is(Kind::Not) || !C.probes() || !IsThorough)
      return Test;
    // What a lookahead that matched has tried on its way is no error. So it
    // runs with no probes, and again with them only if it has failed.
    return B.choice(
        {Test, B.sequence({probed(Expectation::Conditional, E->operand(), C),
                           B.fail()})});
  }
  case Kind::Skip:
    return visitOps(E, {C.Tree,
                        false,
                        gathersClues() && C.Reports != Context::Nothing
                            ? Context::OpenComments
                            : Context::Nothing,
                        {}});
  case Kind::Hide:
    C.Tree = false;
    return visit(E->operand(), C);
  case Kind::Group:
    return C.Tree ? visitOps(E, C) : visit(E->operand(), C);
  case Kind::Node:
  case Kind::Wrap:
    return visitNode(E, C);
  case Kind::Label:
    return visitLabel(E, C);
  case Kind::Action:
  case Kind::Capture:
    return visitAction(E, C);
  default:
    return visitOps(E, C);
  }
}

ExprRef Specializer::observed(const std::string &Name, ExprRef Body) {
  auto Leave = [&](bool Matched) {
    return B.action(ops::observeExit(Name, Matched));
  };
  return B.sequence({B.action(ops::observeEntry(Name)),
                     B.choice({B.sequence({Body, Leave(true)}),
                               B.sequence({Leave(false), B.fail()})},
                              KeepsEffects)});
}

/// False for a token, or a choice of keywords, in which no probe can be
/// reached.
bool Specializer::holdsProbes(ExprRef Body) const {
  auto IsFixed = [this](ExprRef E) { return Words->fixedText(E); };
  ExprRef Core = withoutWrappers(Body);
  return !IsFixed(Body) &&
         !(Core->is(Kind::Choice) && std::ranges::all_of(Core->Ops, IsFixed));
}

ExprRef Specializer::visitBody(RuleId Origin, Context C, bool IsEntry) {
  const Rule &R = Loaded.Rules[Origin];
  ExprRef Body = IsEntry && C.probes() ? probed(Expectation::Inner, R.Body, C)
                                       : visit(R.Body, C);
  if (For.Complete && C.probes() &&
      (IsEntry || (R.IsSource && !R.HasParameters && holdsProbes(R.Body))))
    return Adds->framed(Origin, Body, IsEntry);
  if (BlamesTokens && C.Reports == Context::Everything && blamesToken(R.Body))
    return Adds->blaming(Body);
  return Body;
}

Specializer::Specializer(const Module &Loaded, const FactTable &Table,
                         Purpose For, Module &Into)
    : Loaded(Loaded), Table(Table), For(For), M(Into), B(M),
      Places(Loaded.numExprs()) {
  bool Probes = For.Diagnose || For.Complete;
  if (Probes)
    Words.emplace(Loaded, Table);
  if (Probes || For.TraceActions)
    Adds.emplace(B, For.Complete);
  BlamesTokens = gathersClues() &&
                 std::ranges::any_of(Loaded.Rules, blamesToken, &Rule::Body);

  M.Entry =
      instance(Loaded.Entry, {For.Tree,
                              For.Observe,
                              Probes ? Context::Everything : Context::Nothing,
                              {}});
}

void Specializer::copyBody(RuleId Id) {
  auto [Origin, C] = Origins[Id];
  const Rule &R = Loaded.Rules[Origin];
  ExprRef Body = visitBody(Origin, C, Id == M.Entry);
  M.Rules[Id].Body =
      C.Observe && R.IsSource ? observed(std::string(R.Name), Body) : Body;
}

analysis::Facts Specializer::boundOn(RuleId Id) const {
  auto [Origin, C] = Origins[Id];
  analysis::Facts Bound = Table.ofRule(Origin);
  if (!C.Tree)
    Bound.dropNodes();
  return Bound;
}

std::unique_ptr<RuleCopier> transforms::copyRules(const FactTable &Loaded,
                                                  Purpose For, Module &Into) {
  return std::make_unique<Specializer>(Loaded.module(), Loaded, For, Into);
}

Module transforms::specialize(const Module &Loaded, const FactTable &Table,
                              Purpose For) {
  Module M = Loaded.outline();
  Specializer Copier(Loaded, Table, For, M);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    Copier.copyBody(Id);
  return M;
}
