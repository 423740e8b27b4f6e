//===- Machine.cpp - From the routines of a listing to the IR -------------===//
//
// A routine becomes a rule whose body is a Flow, with a state for each of its
// points (see ControlFlow.h). The rule matches if the routine returns with the
// flag true. The machine can do two things that a rule cannot, and only the
// routines that may do them get the code for them:
//
// - It can return false after consuming input, whereas a failed call of a rule
//   consumes nothing. The routine then stores its position in the slot Held,
//   and the caller moves up to there.
// - It can halt inside a call. HALT then sets the slot Halted and returns true,
//   and so does each caller that finds the slot set.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Machine/Machine.h"
#include "Frontend/Machine/ControlFlow.h"
#include "Frontend/MetaS/Operations.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/Machine.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::machine;
using namespace metajit::ir;

namespace {

/// Collects the states of a Flow. They are put in the order of their keys,
/// which rise with their addresses. An edge that goes back counts towards the
/// limit on steps, and in this order only the listing's own loops have one.
class FlowBuilder {
public:
  using Key = std::uint32_t;

  /// With no \p Else, \p Body cannot fail.
  void add(Key K, ExprRef Body, Key Next, std::optional<Key> Else = {}) {
    States[K] = {{Body}, Next, Else};
  }
  ExprRef finish(Builder &B, Key Entry);

private:
  struct State {
    ExprList Ops;
    Key Next;
    std::optional<Key> Else;
  };
  void joinStraightRuns(Key Entry);

  std::map<Key, State> States;
};

class MachineLowering {
public:
  MachineLowering(const Code &Listing, Builder &B)
      : Listing(Listing), Control(Listing), B(B),
        Held(Operand::slot(B.M.addSlot())),
        Halted(Operand::slot(B.M.addSlot())) {}
  void run(ExprRef Skip, bool Prefix, Extras &Extra);

private:
  /// A point has a state for its instruction, and a call may add the others.
  enum Part { Own, CheckHalted, Resume, NumParts };
  static FlowBuilder::Key keyOf(Point P, Part Which = Own) {
    return P * NumParts + Which;
  }

  ExprRef lowerRoutine(const Routine &R);
  void lowerPoint(const Routine &R, Point P, FlowBuilder &Flow);
  void lowerTest(const Routine &R, Point P, FlowBuilder &Flow);
  FlowBuilder::Key targetOf(const Routine &R, Point P) const;
  ExprRef fault(const Instruction &I, const char *Message);
  void reportFaults(Extras &Extra);

  const Code &Listing;
  const ControlFlow Control;
  Builder &B;
  const Operand Held, Halted;
  /// The places where a run would go wrong, if it came there, and how.
  std::map<const Instruction *, const char *> Faults;
  /// Finding each of many faults afresh would take quadratic time.
  std::map<const Source *, LineIndex> Lines;
};

} // namespace

/// Merges each state that cannot fail into the one before it, if that cannot
/// fail either and is the only way in. Longer sequences give the passes more to
/// join, and the interpreter less to dispatch.
void FlowBuilder::joinStraightRuns(Key Entry) {
  std::map<Key, unsigned> Uses{{Entry, 2}};
  for (const auto &[K, S] : States) {
    ++Uses[S.Next];
    if (S.Else)
      ++Uses[*S.Else];
  }
  std::erase_if(States, [&](const auto &S) { return !Uses.contains(S.first); });
  for (auto &[K, S] : States)
    while (!S.Else && S.Next > K && Uses[S.Next] == 1) {
      auto Following = States.find(S.Next);
      if (Following == States.end() || Following->second.Else)
        break;
      S.Ops.push_back(Following->second.Ops[0]);
      S.Next = Following->second.Next;
      States.erase(Following);
    }
}

ExprRef FlowBuilder::finish(Builder &B, Key Entry) {
  joinStraightRuns(Entry);
  std::vector<Key> Order{Entry};
  std::map<Key, std::uint32_t> Numbers{{Entry, 0},
                                       {FlowEdges::Accept, FlowEdges::Accept},
                                       {FlowEdges::Reject, FlowEdges::Reject}};
  for (const auto &[K, S] : States)
    if (Numbers.emplace(K, Order.size()).second)
      Order.push_back(K);

  ExprList Bodies;
  std::vector<FlowEdges> Edges;
  for (Key K : Order) {
    const State &S = States.at(K);
    Bodies.push_back(B.sequence(S.Ops));
    Edges.push_back(
        {{Numbers.at(S.Next)}, Numbers.at(S.Else.value_or(FlowEdges::Reject))});
  }
  return B.flow(std::move(Bodies), std::move(Edges));
}

static bool isMain(const Routine &R) { return !R.Name.File; }

OperationRef frontend::listingFault(const std::string &Message,
                                    const Diagnostic &Where) {
  return makeOperation(recipe<listingFault>(Message, Where), "fault",
                       {.Does = effect::Halts, .CanSucceed = false},
                       [Message, Where](Machine &M, const char *Pos,
                                        std::span<Value>) -> const char * {
                         M.fail(Pos, "the listing " + Message, {Where});
                       });
}

ExprRef MachineLowering::fault(const Instruction &I, const char *Message) {
  Faults[&I] = Message;
  auto [File, Begin, End] = I.Range;
  LineIndex &Index = Lines.try_emplace(File, File->Text).first->second;
  return B.action(
      listingFault(Message, Index.diagnose(File->Name, Begin, End - Begin,
                                           "it does so here", Severity::Note)));
}

/// The target of an edge to \p P. A RETURN that has nothing to store needs no
/// state, and the edge leaves the Flow at once.
FlowBuilder::Key MachineLowering::targetOf(const Routine &R, Point P) const {
  if (Control.at(P).Kind != Instruction::Return || isMain(R))
    return keyOf(P);
  return flagAt(P)           ? FlowEdges::Accept
         : R.FailsAfterInput ? keyOf(P)
                             : FlowEdges::Reject;
}

void MachineLowering::lowerTest(const Routine &R, Point P, FlowBuilder &Flow) {
  auto [IfTrue, IfFalse] = Control.after(P);
  FlowBuilder::Key Next = targetOf(R, *IfTrue);
  std::optional<FlowBuilder::Key> Else;
  if (IfFalse)
    Else = targetOf(R, *IfFalse);

  ExprRef Body = Control.at(P).Body;
  if (Control.at(P).Kind == Instruction::Call) {
    std::uint32_t Index = Control.callee(P);
    const Routine &Called = Control.routines()[Index];
    Body = B.call(Index - 1);
    if (Called.Halts) {
      Flow.add(keyOf(P, CheckHalted),
               B.action(ops::equal(), {Halted, Operand::constant("1")}),
               FlowEdges::Accept, Next);
      Next = keyOf(P, CheckHalted);
    }
    if (Called.FailsAfterInput && Else) {
      Flow.add(keyOf(P, Resume), B.action(metas::resumePosition(), {Held}),
               *Else);
      Else = keyOf(P, Resume);
    }
  }
  Flow.add(keyOf(P), Else ? Body : B.require(Body, ops::raiseExpected()), Next,
           Else);
}

void MachineLowering::lowerPoint(const Routine &R, Point P, FlowBuilder &Flow) {
  const Instruction &I = Control.at(P);
  B.at(I.Range);
  if (I.Kind == Instruction::Call || I.Kind == Instruction::Test)
    return lowerTest(R, P, Flow);
  if (std::optional<Point> Next = Control.after(P).Next)
    return Flow.add(keyOf(P), I.Body ? I.Body : B.empty(), targetOf(R, *Next));

  ExprRef Last = B.empty();
  if (I.Kind == Instruction::Diag)
    Last = B.action(ops::raiseExpected());
  else if (I.Kind == Instruction::End)
    Last = fault(I, "runs past its last instruction");
  else if (I.Kind == Instruction::Return && isMain(R))
    Last = fault(I, "returns where nothing was called");
  else if (I.Kind == Instruction::Return && !flagAt(P) && R.FailsAfterInput)
    Last = B.action(metas::holdPosition(), {}, {Held});
  else if (I.Kind == Instruction::Halt && !isMain(R))
    Last = B.move(Operand::constant("1"), Halted);
  bool Matches = I.Kind == Instruction::Halt || flagAt(P);
  Flow.add(keyOf(P), Last, Matches ? FlowEdges::Accept : FlowEdges::Reject);
}

ExprRef MachineLowering::lowerRoutine(const Routine &R) {
  FlowBuilder Flow;
  for (Point P : R.Points)
    lowerPoint(R, P, Flow);
  return Flow.finish(B.at(R.Name), keyOf(R.Points[0]));
}

/// Whether a run comes to a fault may depend on its input, so faults are
/// usually warnings. If the main program has no HALT, call or loop, no run can
/// end well, and that is a load error.
void MachineLowering::reportFaults(Extras &Extra) {
  if (Faults.empty())
    return;
  auto MayEscape = [this](Point P) {
    auto [Next, Else] = Control.after(P);
    return Control.at(P).Kind == Instruction::Halt ||
           Control.at(P).Kind == Instruction::Call || (Next && *Next <= P) ||
           (Else && *Else <= P);
  };
  if (auto [First, Message] = *Faults.begin();
      std::ranges::none_of(Control.routines()[0].Points, MayEscape))
    throw LoadError(First->Range, std::string("the listing ") + Message +
                                      ", and never halts");
  constexpr std::size_t MaxWarnings = 20;
  Diagnostics Warnings;
  for (auto [I, Does] : Faults)
    if (Warnings.size() < MaxWarnings)
      Warnings.push_back(I->Range.diagnose(
          std::string("there is a path on which the listing ") + Does,
          Severity::Warning));
  Extra.Lint = [Warnings] { return Warnings; };
}

void MachineLowering::run(ExprRef Skip, bool Prefix, Extras &Extra) {
  B.M.KeepsFailedEffects = true;
  // Routine 0 is the main program, which is no rule, so routine n is rule n-1.
  for (const Routine &R : std::span(Control.routines()).subspan(1)) {
    std::string Name(R.Name.text());
    ExprRef Body = lowerRoutine(R);
    if (!Name.starts_with('_'))
      Body = B.node(Name, Body);
    B.M.addRule({Name, Body, R.Name, /*IsSource=*/true});
  }
  ExprRef Main = lowerRoutine(Control.routines()[0]);
  reportFaults(Extra);

  const Instruction &First = Listing.Instructions[Listing.Start];
  std::string Root(First.Kind == Instruction::Call ? First.Target.Range.text()
                                                   : "listing");
  B.setEntry(std::move(Root), B.sequence({Skip, Main}), Prefix);
}

void frontend::loadMachine(const Request &R, Module &M) {
  Builder B(M);
  metas::Builtins Functions(B, R.Asked);
  Code Listing = parse(R, Functions, B);
  MachineLowering(Listing, B).run(Functions.Skip, R.Asked.Prefix, R.Extra);
}
