//===- Specialize.cpp - A grammar for one purpose -------------------------===//
//
// Keeps the nodes and the output only if they are wanted, and adds notes and
// calls of the observer only if those are. Hide and Label speak of all that is
// called inside them, so a rule is copied for each context that it is used in.
//
// A Note goes wherever the parse may go on at a new position. One that lies
// behind a lookahead or a test of state is Firm: the notes before it cannot
// tell that it is reached. See also Analysis/Expectations.h.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Expectations.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/TreeBuilder.h"
#include "Transforms/Passes.h"

#include <map>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
struct Context {
  bool Tree, Observe;
  enum VoiceType {
    Quiet,
    /// Inside a rule with a message of its own, only such messages count.
    Messages,
    InToken,
    Loud
  } Voice;
  std::string_view Token;

  bool notes() const { return Voice >= InToken; }
  Context with(VoiceType Other, std::string_view Name = {}) const {
    return {Tree, Observe, Other, Name};
  }
  auto operator<=>(const Context &) const = default;
};

class Specializer {
public:
  Specializer(const Module &Loaded, const FactTable &Table, Purpose For)
      : Loaded(Loaded), Table(Table), For(For), M(Loaded), B(M),
        Recent(Loaded.numExprs()) {}
  Module run();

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
  ExprRef withoutOutput(ExprRef E);
  ExprRef note(ExprRef Next, Context C, bool IsFirm);
  ExprRef noted(ExprRef E, Context C) {
    return B.sequence({note(E, C, true), visit(E, C)});
  }
  ExprRef observed(const std::string &Name, ExprRef Body);

  const Module &Loaded;
  const FactTable &Table;
  Purpose For;
  Module M;
  Builder B;
  std::vector<std::pair<Context, ExprRef>> Recent;
  std::map<std::pair<RuleId, Context>, RuleId> Instances;
  /// What each rule of M is a copy of.
  std::vector<std::pair<RuleId, Context>> Origins;

  std::map<std::tuple<Kind, std::uint32_t, std::string_view>, std::uint32_t>
      NoteIndex;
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

ExprRef Specializer::note(ExprRef Next, Context C, bool IsFirm) {
  // Notes that say the same are the same, so that prefixes stay comparable.
  decltype(NoteIndex)::key_type Key{Kind::Note, Next->Id, {}};
  if (C.Voice == Context::InToken)
    Key = {Kind::Label, 0, C.Token};
  else if (Next->is(Kind::Call) || Next->is(Kind::Literal))
    Key = {Next->K, Next->Index, Next->Text};
  auto [At, IsNew] = NoteIndex.try_emplace(Key, M.Notes.size());
  if (IsNew)
    M.Notes.push_back({Next, std::string(C.Token)});
  return B.make(
      {.K = Kind::Note, .Flags = IsFirm ? Firm : Flag(), .Index = At->second});
}

/// Whether \p E tests nothing that a message could speak of.
static bool isSilent(ExprRef E, const analysis::Facts &F) {
  return !F.CanFail &&
         (E->Ops.empty() ? !E->is(Kind::Call) : E->is(Kind::Skip));
}

ExprRef Specializer::visitSequence(ExprRef E, Context C) {
  ExprList Ops;
  bool IsCovered = true, NeedsFirm = false;
  for (std::span Rest(E->Ops); !Rest.empty(); Rest = Rest.subspan(1)) {
    const analysis::Facts &F = Table.known(Rest[0]);
    bool Narrows = analysis::startsNarrowedClass(Rest);
    if (!IsCovered && !isSilent(Rest[0], F)) {
      auto Tested = std::ranges::find_if(
          Rest, [&](ExprRef Op) { return !Narrows || !Op->is(Kind::Not); });
      Ops.push_back(note(*Tested, C, std::exchange(NeedsFirm, false)));
    }
    Ops.push_back(visit(Rest[0], C));
    IsCovered = Narrows;
    NeedsFirm |= !Narrows && F.Nullable && !F.Passes;
  }
  return B.sequence(Ops);
}

ExprRef Specializer::visitRepeat(ExprRef E, Context C) {
  // Only the last round can be the farthest, so a note after the loop is
  // enough, unless the loop may not get there, or a round may report an error
  // itself.
  if (!E->isLoop() || E->Min > 1 || Table.known(E).Does & analysis::Lasting)
    return B.withOps(E, {noted(E->operand(), C)});
  return B.sequence({visitOps(E, C), note(E->operand(), C, false)});
}

ExprRef Specializer::visitLabel(ExprRef E, Context C) {
  if (E->Ops.size() == 2 && C.Voice != Context::Quiet)
    return B.choice(
        {visit(E->operand(), C.with(Context::Messages)),
         B.sequence({visit(E->Ops[1], C.with(Context::Quiet)), B.fail()})},
        KeepsEffects);
  if (E->Text.empty())
    C = C.with(Context::Quiet);
  else if (C.Voice == Context::Loud && !E->has(NamesStart))
    C = C.with(Context::InToken, E->Text);
  return visit(E->operand(), C);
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
  return B.make(std::move(Copy));
}

ExprRef Specializer::withoutOutput(ExprRef E) {
  B.at(E->Range);
  if (E->Op && E->Op->Is.OnlyWrites) {
    // Reading its operands may pop them, or fail.
    ExprList Reads;
    for (const Operand &Source : E->Sources)
      Reads.push_back(B.action(nullptr, {Source}));
    return B.sequence(Reads);
  }
  if (std::ranges::find(E->Targets, Operand::output()) == E->Targets.end())
    return E;
  Expr Copy = *E;
  std::erase(Copy.Targets, Operand::output());
  return B.make(std::move(Copy));
}

ExprRef Specializer::visit(ExprRef E, Context C) {
  // An expression that the front end shared is mostly met in one context.
  auto &[Last, Result] = Recent[E->Id];
  if (!Result || Last != C) {
    Result = visitAnew(E, C);
    Last = C;
  }
  return Result;
}

ExprRef Specializer::visitAnew(ExprRef E, Context C) {
  switch (E->K) {
  case Kind::Call:
    return B.at(E->Range).call(instance(E->Index, C));
  case Kind::Sequence:
    return C.notes() ? visitSequence(E, C) : visitOps(E, C);
  case Kind::Repeat:
    return C.notes() ? visitRepeat(E, C) : visitOps(E, C);
  case Kind::Flow:
    return B.mapOps(E, [&](ExprRef Op) {
      return C.notes() && !isSilent(Op, Table.known(Op)) ? noted(Op, C)
                                                         : visit(Op, C);
    });
  case Kind::And:
  case Kind::Not: {
    C.Tree = false;
    ExprRef Test = visitOps(E, C.with(Context::Quiet));
    if (E->is(Kind::Not) || !C.notes() || Loaded.RunsOnce)
      return Test;
    // What a lookahead that matched has tried on its way is no error.
    return B.choice({Test, B.sequence({noted(E->operand(), C), B.fail()})});
  }
  case Kind::Skip:
    return visitOps(E, {C.Tree, false, Context::Quiet, {}});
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
    return For.Output ? visitOps(E, C) : withoutOutput(visitOps(E, C));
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

Module Specializer::run() {
  M.Rules.clear();
  M.Entry =
      instance(Loaded.Entry, {For.Tree,
                              For.Observe,
                              For.Diagnose ? Context::Loud : Context::Quiet,
                              {}});
  for (RuleId Id = 0; Id < Origins.size(); ++Id) {
    auto [Origin, C] = Origins[Id];
    const Rule &R = Loaded.Rules[Origin];
    ExprRef Body =
        Id == M.Entry && C.notes() ? noted(R.Body, C) : visit(R.Body, C);
    M.Rules[Id].Body = C.Observe && R.IsSource ? observed(R.Name, Body) : Body;
  }
  return std::move(M);
}

Module transforms::specialize(const Module &Loaded, const FactTable &Table,
                              Purpose For) {
  return Specializer(Loaded, Table, For).run();
}
