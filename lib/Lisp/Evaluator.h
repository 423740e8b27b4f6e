//===- Evaluator.h - The LISP of one run ------------------------*- C++ -*-===//
//
// Calls between functions of LISP use no stack of C++. Garbage is collected
// only at calls and loops, where all that is in use lies on Stack, in a symbol
// or on a stack of the Machine.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_LISP_EVALUATOR_H
#define METAJIT_LISP_EVALUATOR_H

#include "Lisp/Builtins.h"
#include "Lisp/Printer.h"
#include "Lisp/Program.h"
#include "Lisp/Reader.h"
#include "Runtime/Machine.h"

namespace metajit::lisp {

class Evaluator final : public Extension {
public:
  /// \p Loaded must be frozen, and outlive this.
  Evaluator(Machine &M, const Program &Loaded);

  /// Calls \p Function on the top \p Count objects of Stack, and pops them.
  Object call(Object Function, std::size_t Count);
  /// The Code or Builtin that a name or a LAMBDA form stands for.
  Object toFunction(Object Designator);
  /// A function of no arguments that evaluates \p Form.
  Object resolve(Object Form);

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
  /// Must be called under each mark of the Machine before any symbol changes.
  void beginAttempt();
  bool raises() const { return !Memory.Symbols[sym::Raise].Value.isNil(); }

  //===--- For built-in functions -------------------------------------------//

  /// Ends the run, with a note of the form that was being evaluated.
  [[noreturn]] void fail(std::string Message);
  /// Fails with the name of the built-in function, \p Culprit and \p Complaint.
  [[noreturn]] void reject(Object Culprit, std::string_view Complaint);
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
  bool equal(Object A, Object B);

  Machine &M;
  /// Where the run stands in the input.
  const char *Pos = nullptr;
  Heap Memory;
  Buffer<Object> Stack;
  /// What READ reads, from its first call on.
  std::unique_ptr<Reader> Input;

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
  };

  void enter(Object Function, std::size_t Base);
  bool execute(const Instruction &I, Frame &F);
  void run(std::size_t OuterFrames);
  Object pop() { return Stack[--Stack.Size]; }
  void lower(std::size_t Height);
  Object resolve(Object Source, bool IsFunction);
  void save(SymbolId Id);
  void collectIfDue() {
    if (Memory.wantsCollection()) [[unlikely]]
      collect();
  }
  void collect();
  [[noreturn]] void failUndefined(Object Name, bool IsFunction);
  [[noreturn]] void failCount(std::string_view Callee, std::size_t Min,
                              std::size_t Max, std::size_t Given);

  const Program &Loaded;
  Buffer<Frame> Frames;
  Buffer<Binding> Bindings;
  /// Each symbol is saved once in an attempt, however often it changes.
  Buffer<Saved> Trail;
  std::uint64_t Attempt = 0;
  const Builtin *Running = nullptr;
};

} // namespace metajit::lisp

#endif
