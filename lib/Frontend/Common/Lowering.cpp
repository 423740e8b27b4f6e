//===- Lowering.cpp - From terms to the IR --------------------------------===//

#include "Frontend/Common/Lowering.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::ir;

Lowering::Lowering(const Definitions &Rules, Builder &B)
    : Rules(Rules), M(B.M), B(B), Growing(findGrowingRules(Rules)), Bindings(B),
      IsUsed(Rules.all().size()) {
  Plain.reserve(Rules.all().size());
  for (const Definition &D : Rules.all())
    Plain.push_back({&D, {}});
}

RuleId Lowering::addRule(Rule R, SourceRange Use) {
  constexpr std::size_t MaxExpanded = 4 * MaxGrammarRules;
  if (M.Rules.size() >= MaxExpanded)
    throw LoadError(Use, "the rules with parameters expand to more than " +
                             std::to_string(MaxExpanded) +
                             " rules, which is the limit");
  return M.addRule(R);
}

RuleId Lowering::instance(const Environment &Wanted, Mode In, SourceRange Use) {
  const Definition &D = *Wanted.Of;
  const Environment &Bound = Wanted.Arguments.empty()
                                 ? Plain[D.Number]
                                 : *Environments.insert(Wanted).first;
  auto At = std::ranges::lower_bound(Bound.Instances, std::pair(In, RuleId()));
  if (At != Bound.Instances.end() && At->first == In)
    return At->second;
  RuleId Id = addRule({.Name = D.Name,
                       .Range = D.Range,
                       .IsSource = true,
                       .HasParameters = !D.Parameters.empty()},
                      Use);
  Bound.Instances.emplace(At, In, Id);
  IsUsed[D.Number] = true;
  Pending.push_back({Id, {In, &Bound}});
  return Id;
}

RuleId Lowering::thunk(Closure C, Mode In) {
  auto [At, IsNew] = Thunks.try_emplace({C, In});
  if (IsNew) {
    At->second = addRule({.Name = "argument", .Range = C.Argument->Range},
                         C.Argument->Range);
    Pending.push_back({At->second, {In, C.Bound}, C.Argument});
  }
  return At->second;
}

ExprRef Lowering::call(const Definition &D, Mode In) {
  return B.call(instance({&D, {}}, In, D.Range));
}

const Term &Lowering::resolve(const Term &Written, Scope &S) const {
  const Term *T = &withoutBrackets(Written);
  if (T->Kind != Term::Parameter || S.Bound->Arguments.empty())
    return *T;
  const Closure &C = S.Bound->Arguments[T->Min];
  S.Bound = C.Bound;
  return *C.Argument;
}

std::uint32_t Lowering::identify(const Term &T, const Environment *Bound) {
  if (T.Kind == Term::Parameter && !Bound->Arguments.empty())
    return Identities.at(Bound->Arguments[T.Min]);
  Closure C{&T, T.IsOpen ? Bound : nullptr};
  if (auto Known = Identities.find(C); Known != Identities.end())
    return Known->second;
  bool IsUnresolved = T.Kind == Term::Parameter;
  std::string Spelling = IsUnresolved ? Bound->Of->Name : "";
  for (const Term *Op : T.Ops) {
    std::uint32_t Inner = identify(*Op, Bound);
    IsUnresolved |= Unresolved.contains(Inner);
    Spelling += std::to_string(Inner) + ',';
  }
  std::uint32_t Identity =
      Spellings.try_emplace(Spelling + ':' + T.signature(), Spellings.size())
          .first->second;
  if (IsUnresolved)
    Unresolved.insert(Identity);
  return Identities[C] = Identity;
}

// `List<D>` must be one rule wherever it is written. Take
// `List<x> = List<D> x / x` and a use of `List<D>` elsewhere. If those were two
// rules, the inner one would be left recursive and take the whole list, and the
// outer one would find no x after it.
Lowering::Closure Lowering::closureOf(const Term &Argument, Scope S) {
  const Term &T = resolve(Argument, S);
  return FirstSpelt
      .try_emplace(identify(T, S.Bound),
                   Closure{&T, T.IsOpen ? S.Bound : nullptr})
      .first->second;
}

ExprRef Lowering::lowerUse(const Term &T, Scope S) {
  const Definition &D = *T.Rule;
  Environment Bound{&D, {}};
  if (!Growing.contains(&D)) {
    for (const Term *Argument : T.Ops)
      Bound.Arguments.push_back(closureOf(*Argument, S));
    return B.at(T.Range).call(instance(Bound, S.In, T.Range));
  }

  std::vector<std::uint32_t> Picks;
  bool NeedsCaller = false;
  for (std::uint32_t I = 0; I < T.Ops.size(); ++I) {
    std::vector<Closure> &Known = Dynamic[{&D, I}].Arguments;
    Closure C = closureOf(*T.Ops[I], S);
    NeedsCaller |= Unresolved.contains(Identities.at(C));
    Picks.push_back(std::ranges::find(Known, C) - Known.begin());
    if (Picks.back() == Known.size())
      Known.push_back(C);
  }
  return Bindings.bind(B.at(T.Range).call(instance(Bound, S.In, T.Range)),
                       Picks, NeedsCaller);
}

void Lowering::forEachInstance(
    const std::function<void(RuleId, const Environment &, Mode)> &Visit) const {
  auto VisitAll = [&](const Environment &Bound) {
    for (auto [In, Id] : Bound.Instances)
      Visit(Id, Bound, In);
  };
  std::ranges::for_each(Plain, VisitAll);
  std::ranges::for_each(Environments, VisitAll);
}

std::vector<RuleId> Lowering::argumentRules(const Environment &Bound) const {
  std::vector<RuleId> Found;
  for (const Closure &C : Bound.Arguments)
    for (auto At = Thunks.lower_bound({C, 0});
         At != Thunks.end() && At->first.first == C; ++At)
      Found.push_back(At->second);
  return Found;
}

ExprRef Lowering::lowerParameter(const Term &T, Scope S) {
  if (!S.Bound->Arguments.empty())
    return B.at(T.Range).call(thunk(S.Bound->Arguments[T.Min], S.In));
  auto [At, IsNew] = Dynamic[{S.Bound->Of, T.Min}].Pickers.try_emplace(S.In);
  if (IsNew)
    At->second.first = addRule({.Name = T.Text, .Range = T.Range}, T.Range);
  return B.at(T.Range).call(At->second.first);
}

ExprList Lowering::lowerAll(Terms All, Scope S) {
  ExprList Ops;
  Ops.reserve(All.size());
  for (const Term *T : All)
    Ops.push_back(lower(*T, S));
  return Ops;
}

ExprRef Lowering::lowerCommon(const Term &T, Scope S, ir::FlagSet Flags) {
  if (T.Kind == Term::Name)
    return lowerUse(T, S);
  if (T.Kind == Term::Parameter)
    return lowerParameter(T, S);
  ShortList<ExprRef> Ops(T.Ops.size());
  for (std::size_t I = 0; I < Ops.size(); ++I)
    Ops[I] = lower(*T.Ops[I], S);
  B.at(T.Range);
  switch (T.Kind) {
  case Term::Choice:
    return B.choice(Ops, Flags);
  case Term::Repeat:
    return B.repeat(Ops[0], T.Min, T.Max, Flags);
  case Term::And:
    return B.followedBy(Ops[0]);
  case Term::Not:
    if (Ops[0]->is(Kind::Char) && Ops[0]->chars() == CharSet::all())
      return B.endOfInput();
    return B.notFollowedBy(Ops[0]);
  default:
    return B.sequence(Ops);
  }
}

const Definition &Lowering::startRule(const Options &Asked,
                                      std::string_view Name,
                                      SourceRange Where) const {
  const Definition &Start =
      Asked.Start.empty() ? Rules.get(Name, Where) : Rules.get(Asked.Start, {});
  if (!Start.Parameters.empty())
    throw LoadError(Start.Range, "the start rule can have no parameters");
  return Start;
}

ExprRef Lowering::skipping(ExprRef Space) {
  if (Space->isEmpty())
    return Space;
  // A loop over one class is small enough to stand after every token. Anything
  // larger becomes a rule.
  if (!Space->isLoop() || !Space->operand()->is(Kind::Char))
    Space = B.call(M.addRule(
        {.Name = "skip", .Body = B.optional(Space), .Range = Space->Range}));
  return B.skip(Space);
}

void Lowering::drain() {
  constexpr std::uint32_t MaxExprs = 4'000'000;
  while (!Pending.empty()) {
    for (; !Pending.empty(); Pending.pop_front()) {
      auto [Id, S, Argument] = Pending.front();
      ExprRef Body =
          Argument ? lower(*Argument, S) : lowerDefinition(*S.Bound->Of, S);
      M.Rules[Id].Body = Body;
      if (M.numExprs() > MaxExprs)
        throw LoadError(M.Rules[Id].Range,
                        "the grammar expands to more than " +
                            std::to_string(MaxExprs) +
                            " expressions, which is the limit");
    }
    // Those bodies may have passed new arguments to a growing rule. Each needs
    // a thunk in every mode in which its parameter is used.
    for (auto &[Parameter, Known] : Dynamic)
      for (auto &[In, Picker] : Known.Pickers)
        for (ExprList &Calls = Picker.second;
             Calls.size() < Known.Arguments.size();)
          Calls.push_back(B.call(thunk(Known.Arguments[Calls.size()], In)));
  }
}

void Lowering::finish(const std::function<Mode(const Definition &)> &Default) {
  if (Default)
    M.Rules.reserve(Rules.all().size() * 3 / 2);
  drain();
  for (const Definition &D : Rules.all())
    if (Default && !IsUsed[D.Number] && D.Parameters.empty()) {
      call(D, Default(D));
      drain();
    }
  // A rule with parameters cannot be lowered if nothing gives it arguments. An
  // empty stand-in lets the lint report it as unused.
  for (const Definition &D : Rules.all())
    if (Default && !IsUsed[D.Number])
      M.addRule({.Name = D.Name,
                 .Body = B.fail(),
                 .Range = D.Range,
                 .IsSource = true});

  for (auto &[Parameter, Known] : Dynamic)
    for (auto &[In, Picker] : Known.Pickers) {
      B.at(M.Rules[Picker.first].Range);
      M.Rules[Picker.first].Body =
          Bindings.pick(Parameter.second, Picker.second);
    }
}
