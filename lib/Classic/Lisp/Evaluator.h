//===- Evaluator.h - The LISP of one run ------------------------*- C++ -*-===//
//
// The Evaluator runs Code, and holds all that changes during a run. It is the
// Machine's Extension, so the actions of one run share it.
//
// A call from one function of LISP to another pushes a Frame, and uses no stack
// of C++. Only a built-in function that calls back, such as MAPCAR, does.
// Garbage is collected only when a function is entered or a built-in one
// returns. At those points every live object must be where collect() looks, so
// a built-in function that calls back keeps its objects on Stack.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_LISP_EVALUATOR_H
#define METAJIT_CLASSIC_LISP_EVALUATOR_H

#include "Classic/Lisp/Builtins.h"
#include "Classic/Lisp/Channel.h"
#include "Classic/Lisp/Printer.h"
#include "Classic/Lisp/Program.h"
#include "Runtime/Machine.h"

namespace metajit::lisp {

/// Thrown for an error of LISP. It ends the run, unless ERRORSET catches it.
struct Error {
  std::string Text;
  /// Where the run stood: in the input, and in a file that INVOKE was reading.
  const char *Pos = nullptr;
  SourceRange InFile = {};
  /// The forms that were being evaluated.
  Diagnostics Notes = {};
  /// The arguments of ERROR.
  std::int64_t Number = 0;
  Object Message = Object::absent();
  /// A translator in LISP found a syntax error, which it may back up over.
  bool IsSyntactic = false;

  /// Text, and the number unless that is 0.
  std::string describe() const;
};

class Evaluator final : public Extension {
public:
  /// \p Loaded must be frozen, and outlive this.
  Evaluator(Machine &M, const Program &Loaded);

  /// Calls \p Function, which has no arguments, from outside LISP. An Error
  /// ends the run.
  Object perform(Object Function);
  /// Calls \p Function on the top \p Count objects of Stack, and pops them.
  Object call(Object Function, std::size_t Count);
  /// The Code or Builtin that a name or a LAMBDA form stands for.
  Object toFunction(Object Designator);
  /// A function of no arguments that evaluates \p Form.
  Object compile(Object Form, const char *Owner = nullptr);
  /// Calls \p Work. If that throws an Error, this ends the calls and bindings
  /// that it had begun, and returns the Error.
  std::optional<Error> catchError(const std::function<void()> &Work);

  void bind(SymbolId Variable, Object Value) {
    Bindings.push({Variable, Memory.Symbols[Variable].Value});
    change(Variable).Value = Value;
  }
  void unbind(std::size_t Count);
  /// The symbol, which has been saved if that is needed for backing up. Making
  /// another symbol ends the life of the reference.
  Symbol &change(SymbolId Id) {
    if (M.Data.Open && Memory.Symbols[Id].SavedIn != Attempt) [[unlikely]]
      save(Id);
    return Memory.Symbols[Id];
  }
  /// Sets an element of a vector, in a way that backing up undoes.
  void store(Object Row, std::size_t Index, Object Element);
  /// Must be called after the Machine has opened a mark, and before any symbol
  /// changes under it; see Undo.cpp.
  void beginAttempt();
  bool raises() const { return !Memory.Symbols[sym::Raise].Value.isNil(); }

  //===--- For built-in functions -------------------------------------------//

  /// An Error with a note of the form that is being evaluated.
  Error makeError(std::string Text) const;
  [[noreturn]] void fail(std::string Message);
  /// Fails with the name of the built-in function, \p Culprit and \p Complaint.
  [[noreturn]] void reject(Object Culprit, std::string_view Complaint);
  /// Whether \p Id was a constant or had a function when the run began.
  bool isBuiltin(SymbolId Id) const {
    const Buffer<Symbol> &First = Loaded.Constants.Symbols;
    return Id <= sym::Return ||
           (Id < First.Size && !First[Id].Function.isAbsent());
  }
  std::string_view builtinName() const { return Running->Name; }

  // These check the type of an argument.
  std::int64_t integer(Object Argument) {
    if (!Argument.isInteger()) [[unlikely]]
      reject(Argument, "is not a number");
    return Argument.number();
  }
  SymbolId identifier(Object Argument) {
    if (!Argument.isSymbol()) [[unlikely]]
      reject(Argument, "is not an identifier");
    return Argument.id();
  }
  Object pair(Object Argument) {
    if (!Argument.isPair()) [[unlikely]]
      reject(Argument, "is not a pair");
    return Argument;
  }
  /// Whether the list \p Rest has an element. It keeps to the time limit.
  bool hasMore(Object Rest) {
    M.tick(Pos);
    if (!Rest.isPair() && !Rest.isNil()) [[unlikely]]
      reject(Rest, "is not a list");
    return Rest.isPair();
  }
  bool equal(Object A, Object B, std::size_t NumVectors = 0);
  /// Gives a place to a form that is read from a file during the run.
  PlaceId addPlace(SourceRange Where);

  /// What NEXTCH reads: the input, unless INVOKE has chosen another text.
  Channel &text();
  /// What READ reads. That is the host's stream, if there is one and INVOKE is
  /// not running, and otherwise the same as text().
  Channel &stream();

  Machine &M;
  /// Where the run stands in the input.
  const char *Pos = nullptr;
  Heap Memory;
  Buffer<Object> Stack;
  Channel Input, Console;
  /// The file or prompt that the running form was read from, if any.
  Channel *TopLevel = nullptr;
  /// The text that INVOKE is translating, if it is running.
  Channel *Invoked = nullptr;
  /// For a translator in LISP: the farthest offset at which a test has failed,
  /// and those that failed there. Backing up keeps these.
  std::size_t Farthest = 0;
  Buffer<Object> Expected;

  void undo(std::uint64_t Cookie) override;
  std::string show(Value Held) const override;
  void describe(Snapshot &Shot) const override;

private:
  struct Frame {
    const Code *Function;
    /// The instruction after the one that is running.
    const Instruction *Next;
    /// The height of Stack under its arguments.
    std::size_t Base;
  };
  struct Binding {
    SymbolId Variable;
    Object Outer;
  };
  struct Saved {
    SymbolId Id;
    Symbol Before;
    /// If this is a vector, Before.Value is what it held at Index.
    Object Row = {};
    std::size_t Index = 0;
  };

  void enter(Object Function, std::size_t Base);
  bool execute(const Instruction &I, Frame &F);
  void run(std::size_t OuterFrames);
  Object pop() { return Stack[--Stack.Size]; }
  void dropTo(std::size_t Height);
  Object compile(Object Source, bool IsFunction, const char *Owner);
  void checkDepth(std::size_t Depth);
  SourceRange placeOf(PlaceId Place) const;
  void save(SymbolId Id);
  void collectIfDue() {
    if (Memory.wantsCollection() && !NumCompiling) [[unlikely]]
      collect();
  }
  void collect();
  [[noreturn]] void failUndefined(Object Name, bool IsFunction);
  [[noreturn]] void failKind(Object Name);
  [[noreturn]] void failCount(std::string_view Callee, std::size_t Min,
                              std::size_t Max, std::size_t Given);

  const Program &Loaded;
  Buffer<Frame> Frames;
  Buffer<Binding> Bindings;
  /// Each symbol is saved once in an attempt, however often it changes.
  Buffer<Saved> Trail;
  std::uint64_t Attempt = 0;
  const Builtin *Running = nullptr;
  /// The collector cannot see what a Compiler holds, so it waits while one
  /// expands a macro.
  unsigned NumCompiling = 0;
  /// The places of forms that were read during the run. Their PlaceIds follow
  /// those of Loaded.
  Buffer<SourceRange> Places;
};

} // namespace metajit::lisp

#endif
