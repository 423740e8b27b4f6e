//===- Interpreter.cpp - From expressions to steps ------------------------===//
//
// The interpreter has no loop that decodes instructions. Each expression is
// turned once into a Step, which holds a pointer to the function that runs it,
// and to the steps of its operands. This is known as closure compilation. For
// `'(' Sum ')'` it makes
//
//   runFew<3> -+- runLiteral
//              +- runCall -> the step for the body of Sum
//              +- runLiteral
//
// Most of what can be decided beforehand is decided here, by picking the
// function: whether an attempt saves anything, which memos a call has, and
// whether a node is written before its children.
//
//===----------------------------------------------------------------------===//

#include "Interp/Steps.h"
#include "Runtime/Machine.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::interp;

static constexpr Membership Always = [] {
  Membership All{};
  All.fill(true);
  return All;
}();

struct Code::Storage {
  std::vector<Step *> Rules;
  /// If it changes tiers: how each rule and attempt that is a part is entered.
  std::vector<Step> Parts;
  Tiers *Above = nullptr;
  /// If it gains its rules as it runs.
  const analysis::Program *Growing = nullptr;
  std::function<bool(RuleId)> Define;
  std::size_t MaxChain = 0;
  BumpAllocator Memory;
  std::unordered_map<ByteSet, Membership> Sets;
  std::vector<std::vector<std::uint32_t>> Starts;
  std::vector<std::vector<Value>> Constants;
};

class Code::Maker {
public:
  Maker(const analysis::Program &P, Storage &Held) : P(P), Held(Held) {}
  /// Gives a step to each rule that has none yet.
  void declareRules();
  Step makeRule(RuleId Id);

private:
  static Position runUndefined(const Step &Is, State &S, Position Pos,
                               abi::Word Depth);
  std::span<Step> allocate(std::size_t Count);
  std::span<const Step> keep(std::initializer_list<Step> Steps) {
    return Held.Memory.keepAll<Step>(Steps);
  }
  const Membership *membership(const ByteSet &Bytes);
  Step counted(Step Made, analysis::PartId Id);
  Step asLoop(Step Made, ExprRef E) const;
  Step make(ExprRef E);
  Step makeSequence(std::span<const ExprRef> Elements);
  std::span<const Step> makeAttempts(ExprRef E);
  Step makeChoice(ExprRef E);
  Step makeCall(ExprRef E);
  Step makeAction(ExprRef E);
  Step makeWrapper(ExprRef E);
  const Value *constantsOf(ExprRef E);

  const analysis::Program &P;
  Storage &Held;
};

std::span<Step> Code::Maker::allocate(std::size_t Count) {
  Step *Steps = Held.Memory.allocate<Step>(Count);
  std::uninitialized_default_construct_n(Steps, Count);
  return {Steps, Count};
}

const Membership *Code::Maker::membership(const ByteSet &Bytes) {
  auto [At, IsNew] = Held.Sets.try_emplace(Bytes);
  if (IsNew)
    forEachByte(Bytes,
                [&Table = At->second](unsigned Byte) { Table[Byte] = true; });
  return &At->second;
}

/// The form of \p Plain that counts, if it is one of \p Usual, or else null.
template <StepFunction... Usual>
static StepFunction countedForm(StepFunction Plain) {
  StepFunction Found = nullptr;
  ((Found = Plain == Usual ? runCounted<Usual> : Found), ...);
  return Found;
}

/// Lets \p Made, if it is a part, count its ticks and hand over to native code.
Step Code::Maker::counted(Step Made, analysis::PartId Id) {
  if (!Held.Above || Id == analysis::NoPart)
    return Made;
  if (StepFunction Counting =
          countedForm<runPolling, runSequence, runFew<2>, runFew<3>, runFew<4>,
                      runChoice, runMarked<false>>(Made.Run))
    Made.Run = Counting;
  else
    Made = {.Run = runCounted<runCall>, .Ops = keep({Made})};
  Made.Above = Held.Above;
  Made.Ticks = &Held.Above->Ticks[Id];
  Made.Part = Id;
  Made.TickMask = Held.Above->TickBatch - 1;
  return Held.Parts[Id] = Made;
}

/// Lets \p Made hand its remaining rounds to native code, if those are a part.
Step Code::Maker::asLoop(Step Made, ExprRef E) const {
  if (Held.Above)
    Made.Part = P.parts().ofLoop(E);
  Made.Above = Made.Part == analysis::NoPart ? nullptr : Held.Above;
  Made.MinLong = std::max(E->Min, P.M.Sizes.MinLongLoop);
  return Made;
}

Step Code::Maker::makeSequence(std::span<const ExprRef> Elements) {
  if (Elements.size() == 1)
    return make(Elements[0]);
  std::span<Step> Ops = allocate(Elements.size());
  for (std::size_t I = 0; I < Ops.size(); ++I)
    Ops[I] = make(Elements[I]);
  constexpr std::array ByCount{runSequence, runFew<1>, runFew<2>, runFew<3>,
                               runFew<4>};
  return {.Run =
              Ops.size() < ByCount.size() ? ByCount[Ops.size()] : runSequence,
          .Ops = Ops};
}

std::span<const Step> Code::Maker::makeAttempts(ExprRef E) {
  bool LooksAhead = E->is(Kind::And) || E->is(Kind::Not);
  std::span<Step> Ops = allocate(E->Ops.size());
  const std::vector<analysis::Attempt> Attempts = P.attempts(E);
  for (std::size_t I = 0; I < Ops.size(); ++I) {
    const analysis::Attempt &A = Attempts[I];
    Ops[I] =
        A.Saves
            ? Step{.Run = LooksAhead ? runMarked<true> : runMarked<false>,
                   .Ops = keep({makeSequence(A.Marked), makeSequence(A.Rest)}),
                   .Does = A.Saves}
            : makeSequence(elementsOf(E->Ops[I]).subspan(A.Peek != nullptr));
    if (Held.Above)
      Ops[I] = counted(Ops[I], P.parts().ofAttempt(E, I));
    Ops[I].Gate = A.Gate ? &P.M.testOf(A.Gate) : nullptr;
    Ops[I].Guard = E->guards().empty() ? &Always : membership(E->guards()[I]);
  }
  return Ops;
}

Step Code::Maker::makeChoice(ExprRef E) {
  Step Made{.Run = E->has(CutScope) ? runCuttable : runChoice,
            .Ops = makeAttempts(E)};
  if (E->guards().empty() || E->guards().size() < P.M.Sizes.MaxTested)
    return Made;
  std::vector<std::uint32_t> &Starts =
      Held.Starts.emplace_back(EndOfInput + 1, E->Ops.size());
  for (std::uint32_t I = E->Ops.size(); I--;)
    forEachByte(E->guards()[I], [&](unsigned Byte) { Starts[Byte] = I; });
  Made.Starts = Starts.data();
  return Made;
}

Step Code::Maker::makeCall(ExprRef E) {
  const Rule &R = P.M.Rules[E->Index];
  return {.Run = R.Catches               ? runCatching
                 : R.Cycle               ? runGrowing
                 : !E->Flags             ? runCall
                 : E->Flags == AsksTable ? runTabled
                 : E->has(AsksTable)     ? runRemembered<runTabled>
                                         : runRemembered<runCall>,
          .Ops = {Held.Rules[E->Index], 1},
          .E = E,
          .Does = P[E].Does,
          .Index = R.Cycle ? P.recursionOf(E->Index) : P.lastCallOf(E->Index)};
}

const Value *Code::Maker::constantsOf(ExprRef E) {
  if (E->sources().empty())
    return nullptr;
  std::vector<Value> &Constants = Held.Constants.emplace_back();
  for (const Operand &O : E->sources())
    Constants.push_back(Value::constant(O.Text));
  return Constants.data();
}

Step Code::Maker::makeAction(ExprRef E) {
  return {.Run = E->op() ? runOperation : runMove,
          .E = E,
          .Constants = constantsOf(E),
          .Index = E->op() ? P.operationOf(E) : 0};
}

/// For an expression that does something around its one operand.
Step Code::Maker::makeWrapper(ExprRef E) {
  Effects Inside = P[E->operand()].Does;
  bool IsParent =
      !P.Runtime.IsPostorder && Inside & effect::Nodes && !E->has(Narrow);
  return {.Run = E->is(Kind::Capture) ? runCapture
                 : E->is(Kind::Skip)  ? runSkip
                 : E->is(Kind::Scope) ? runScope
                 : E->is(Kind::Group) ? runGroup
                 : E->isLeafRun()     ? runLeaves
                 : E->isField()       ? runField
                 : IsParent           ? runParent
                                      : runNode,
          .Ops = keep({make(E->operand())}),
          .E = E,
          .Constants = constantsOf(E),
          .Does = E->is(Kind::Scope) ? P[E].Does : Inside};
}

Step Code::Maker::make(ExprRef E) {
  switch (E->K) {
  case Kind::Literal:
    return {.Run = E->has(IgnoreCase) ? runLiteral<true> : runLiteral<false>,
            .E = E};
  case Kind::Byte:
    return {.Run = runByte, .Bytes = membership(E->bytes())};
  case Kind::Word:
    return {.Run = E->has(Peeks) ? runWord<false> : runWord<true>,
            .Word = &P.M.testOf(E)};
  case Kind::Sequence:
    return makeSequence(E->Ops);
  case Kind::Choice:
    return makeChoice(E);
  case Kind::Repeat:
    if (E->isRun())
      return {
          .Run = runBytes, .Bytes = membership(E->operand()->bytes()), .E = E};
    return asLoop({.Run = runRepeat,
                   .Ops = makeAttempts(E),
                   .E = E,
                   .Index = P.burnsFuel(E)},
                  E);
  case Kind::And:
    return {.Run = runLookahead<true>, .Ops = makeAttempts(E)};
  case Kind::Not:
    return {.Run = runLookahead<false>, .Ops = makeAttempts(E)};
  case Kind::Flow:
    return asLoop({.Run = runFlow, .Ops = makeAttempts(E), .E = E}, E);
  case Kind::Call:
    return makeCall(E);
  case Kind::Cut:
    return {.Run = runCut};
  case Kind::Action:
    return makeAction(E);
  case Kind::Wrap:
    return {.Run = runWrap, .E = E};
  case Kind::Probe:
    return {.Run = runProbe, .E = E};
  default:
    return makeWrapper(E);
  }
}

Step Code::Maker::makeRule(RuleId Id) {
  Step Body = make(P.M.Rules[Id].Body);
  return counted(
      P.polls(Id) ? Step{.Run = runPolling, .Ops = keep({Body})} : Body, Id);
}

Tiers::Tiers(std::size_t NumParts, std::uint32_t Batch)
    : Interpreted(Code::runPart), TickBatch(std::bit_ceil(Batch)),
      Bodies(NumParts), Ticks(NumParts) {
  for (PartLink &Body : Bodies)
    Body.store(Interpreted, std::memory_order_relaxed);
}

Code::Code(const analysis::Program &P, Tiers *Above)
    : Held(std::make_unique<Storage>()) {
  Held->Above = Above;
  Held->Parts.resize(Above ? P.parts().size() : 0);
  Maker Steps(P, *Held);
  Steps.declareRules();
  for (RuleId Id = 0; Id < P.M.Rules.size(); ++Id)
    *Held->Rules[Id] = Steps.makeRule(Id);
}

Code::Code(const analysis::Program &P, std::function<bool(RuleId)> Define,
           std::size_t MaxChain)
    : Held(std::make_unique<Storage>()) {
  Held->Growing = &P;
  Held->Define = std::move(Define);
  Held->MaxChain = MaxChain;
  Maker(P, *Held).declareRules();
}

Code::~Code() = default;

static const Code &codeOf(State *S) {
  return *static_cast<const Code *>(static_cast<Machine *>(S)->job().Engine);
}

void Code::Maker::declareRules() {
  while (Held.Rules.size() < P.M.Rules.size())
    Held.Rules.push_back(&Held.Memory.keep<Step>(
        {.Run = runUndefined, .Index = Held.Rules.size()}));
}

/// Stands for a rule until that is needed, and is then replaced by it.
Position Code::Maker::runUndefined(const Step &Is, State &S, Position Pos,
                                   abi::Word Depth) {
  Storage &Held = *codeOf(&S).Held;
  const analysis::Program &P = *Held.Growing;
  const RuleId Id = Is.Index;
  // Most rules that are tried cannot start here, and so are never made. Near
  // the limit on depth they are, as the calls on their way to failing may reach
  // it.
  if (!P.ofRule(Id).first()[next(S, Pos)] && Depth > Held.MaxChain)
    return nullptr;
  bool IsDefined = false;
  try {
    if (Held.Define(Id)) {
      Maker Steps(P, Held);
      Steps.declareRules();
      *Held.Rules[Id] = Steps.makeRule(Id);
      IsDefined = true;
    }
  } catch (const std::bad_alloc &) {
    // The optimised program is tried next, and reports that if it lasts.
    IsDefined = false;
  }
  static_cast<Machine &>(S).Operations = P.Runtime.Operations.data();
  if (!IsDefined)
    abi::poll(&S, Pos, /*Depth=*/0);
  return (*Held.Rules[Id])(S, Pos, Depth);
}

const char *Code::runRule(State *S, const char *Pos, std::uint64_t Depth,
                          std::uint32_t Rule) {
  return (*codeOf(S).Held->Rules[Rule])(*S, Pos, Depth);
}

Reached Code::runPart(State *S, const char *Pos, std::uint64_t Depth,
                      std::uint64_t, const void *Link) {
  const Storage &Held = *codeOf(S).Held;
  // All parts have this one function, so the link tells which is meant.
  auto Part = static_cast<const PartLink *>(Link) - Held.Above->Bodies.data();
  Pos = Held.Parts[Part](*S, Pos, Depth);
  return {Pos, Pos ? next(*S, Pos) : 0};
}
