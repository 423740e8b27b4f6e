//===- CoreOperations.cpp - Operations that all notations share -----------===//

#include "Runtime/CoreOperations.h"
#include "Runtime/Machine.h"
#include "Runtime/Snapshot.h"
#include "Support/Text.h"

using namespace metajit;
using Operands = std::span<Value>;

std::string &ops::appendText(std::string &Out, std::span<const Value> Values) {
  Value::Spelling Room;
  for (Value V : Values)
    Out += V.spell(Room);
  return Out;
}

OperationRef ops::tab() {
  // All uses share one, which is never freed: the runtime has no destructors
  // that run at exit.
  static const OperationRef &Shared = *new OperationRef(
      makeOperation(recipe<tab>(), "tab",
                    {.Does = effect::Output | effect::Splices | effect::Tabs,
                     .OnlyWrites = true},
                    [](Machine &M, const char *Pos, Operands) {
                      M.Out.tab();
                      return Pos;
                    }));
  return Shared;
}

// Mirrored for two numbers by Emitter::compareNumbers.
OperationRef ops::equal(bool Expected) {
  return makeOperation(
      recipe<equal>(Expected), Expected ? "eq" : "ne",
      {.CanFail = true,
       .Compares = Expected ? Traits::Equal : Traits::NotEqual},
      [Expected](Machine &, const char *Pos, Operands Args) {
        bool Same = true;
        for (std::size_t I = 1; Same && I < Args.size(); ++I)
          Same = haveSameText(Args[0], Args[I]);
        return Same == Expected ? Pos : nullptr;
      });
}

static OperationRef raise(Recipe From, Problem::KindType Kind,
                          std::string Message) {
  std::string Name = Message.empty() ? "raise" : "raise " + quote(Message);
  return makeOperation(std::move(From), std::move(Name),
                       {.Does = effect::Halts, .CanSucceed = false},
                       [Kind, Message = std::move(Message)](
                           Machine &M, const char *Pos, Operands) {
                         return M.Errors.raise(Pos, Kind, Message);
                       });
}

OperationRef ops::raiseExpected(std::string Addition) {
  Recipe From = recipe<raiseExpected>(Addition);
  return raise(std::move(From), Problem::Expected, std::move(Addition));
}

OperationRef ops::raiseExplained(std::string Message) {
  Recipe From = recipe<raiseExplained>(Message);
  return raise(std::move(From), Problem::Explained, std::move(Message));
}

OperationRef ops::recordError() {
  return makeOperation(recipe<recordError>(), "note-error",
                       {.Does = effect::Store | effect::Observable},
                       [](Machine &M, const char *Pos, Operands Args) {
                         M.Errors.record(Pos,
                                         appendText(M.Texts.scratch(), Args));
                         return Pos;
                       });
}

OperationRef ops::finishRecovery(bool Permanent) {
  return makeOperation(recipe<finishRecovery>(Permanent),
                       Permanent ? "recovered-for-good" : "recovered",
                       {.Does = effect::Observable, .EndsEmptyLoop = Permanent},
                       [Permanent](Machine &M, const char *Pos, Operands) {
                         M.Errors.finishRecovery(Permanent);
                         return Pos;
                       });
}

OperationRef ops::blame() {
  return makeOperation(recipe<blame>(), "blame", {.Does = effect::Observable},
                       [](Machine &M, const char *Pos, Operands Args) {
                         M.Errors.blame(Pos,
                                        appendText(M.Texts.scratch(), Args));
                         return Pos;
                       });
}

namespace {
struct ObservedCall final : RuleCall {
  ObservedCall(Machine &M, std::string_view Name, const char *Pos) : M(M) {
    Rule = Name;
    Depth = M.Observed.Size - 1;
    Start = M.offset(M.Observed.back());
    Position = M.offset(Pos);
    Input = M.input();
  }
  Location location() const override { return M.locate(M.Observed.back()); }
  Snapshot snapshot() const override {
    // This is called on the host's stack, and values may nest deeply.
    Snapshot Shot;
    runOnLargeStack([&] { Shot = takeSnapshot(M); });
    return Shot;
  }
  Machine &M;
};
} // namespace

OperationRef ops::observeEntry(std::string Rule) {
  Recipe From = recipe<observeEntry>(Rule);
  std::string Name = "enter " + Rule;
  return makeOperation(
      std::move(From), std::move(Name), {.Does = effect::Observable},
      [Rule = std::move(Rule)](Machine &M, const char *Pos, Operands) {
        M.Observed.push(Pos);
        callHost(
            [&] { M.job().Asked.Watcher->enter(ObservedCall(M, Rule, Pos)); });
        return Pos;
      });
}

OperationRef ops::observeExit(std::string Rule, bool Matched) {
  Recipe From = recipe<observeExit>(Rule, Matched);
  std::string Name = (Matched ? "leave " : "abandon ") + Rule;
  return makeOperation(
      std::move(From), std::move(Name), {.Does = effect::Observable},
      [Rule = std::move(Rule), Matched](Machine &M, const char *Pos, Operands) {
        callHost([&] {
          M.job().Asked.Watcher->leave(ObservedCall(M, Rule, Pos), Matched);
        });
        --M.Observed.Size;
        return Pos;
      });
}
