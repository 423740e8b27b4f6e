//===- Compiler.h - From forms to code --------------------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_LISP_COMPILER_H
#define METAJIT_CLASSIC_LISP_COMPILER_H

#include "Classic/Lisp/Heap.h"

#include <functional>
#include <map>
#include <set>

namespace metajit::lisp {

/// Thrown for a form that has no meaning.
struct BadForm {
  PlaceId Place;
  std::string Message;
};

/// One `pattern -> actions` of a pattern sequence.
struct Pattern {
  /// An atom of it must be EQUAL to its part of the subject, unless it is one
  /// of Variables and stands here for the first time.
  Object Shape;
  std::vector<Object> Variables;
  /// Forms that must not give NIL, tried once the shape fits.
  std::vector<Object> Predicates;
  Object Action;
  PlaceId Place = 0;
};

/// What the Compilers of one form share.
struct CompileContext {
  /// Is called before each list is entered, with its place and the number of
  /// those around it. It throws to keep the recursion within bounds.
  std::function<void(PlaceId, std::size_t)> Check;
  /// Gives the expansion of a call of a macro. It is empty while a grammar
  /// loads, as nothing can run then.
  std::function<Object(Object)> Expand = {};
  /// A built-in function is called directly, so that no DE can come between.
  bool BindsBuiltins = false;

  /// The whole form.
  Object Root = {};
  /// The names that it defines as a macro or as another kind of function than
  /// they are now, so that their calls cannot be compiled yet.
  std::set<SymbolId> Redefined = {};
};

/// Sets Symbol::MayBeSpecial for the names that \p Text defines as a FEXPR or a
/// macro. It must have been read from a file, so that it shares no parts.
void noteSpecialDefinitions(Heap &Memory, Object Text);

/// Makes one Code, with the help of another Compiler for each function inside.
class Compiler {
public:
  /// \p Owner is for Code::Owner, and \p Place for forms that have none.
  Compiler(Heap &Memory, CompileContext &Context, std::string Owner,
           PlaceId Place = 0);

  // Only one of these may be called, and only once.

  /// A function of no arguments that evaluates \p Form.
  Object compileForm(Object Form);
  /// A function, from its parameters and then its body.
  Object compileFunction(Object Definition);
  /// A function of no arguments that defines \p Name as a pattern sequence.
  /// \p Locals are bound to NIL in each call of that, and must hold the
  /// variables of all its patterns.
  Object compileSequence(Object Name, std::span<const Pattern> Patterns,
                         std::span<const Object> Locals);

private:
  using Label = std::uint32_t;
  /// How many objects and bindings the running function holds at some point.
  struct Level {
    std::uint32_t Height = 0, Bindings = 0;
  };
  struct Prog {
    std::map<std::pair<Type, std::uint64_t>, Label> Labels;
    Level Outside, Inside;
    Label Exit;
  };

  /// \p Growth is what the instruction adds to the height of the stack.
  void emit(Opcode Op, int Growth, std::uint32_t A = 0, std::uint32_t B = 0);
  void emitConstant(Object Constant);
  void emitOnSymbol(Opcode Op, int Growth, Object Name, std::uint32_t B = 0);
  void emitBind(Object Variable);
  void emitDefinition(Object Name, Object Function,
                      FunctionKind Kind = FunctionKind::Expr);
  void emitLeave(Level To);
  Label newLabel();
  void placeLabel(Label Here);
  Object finish();

  void compile(Object Form);
  void compileList(Object Form);
  void compileOrDefer(Object Form);
  void deferToEval(Object Form);
  void compileOrDeferProg(Object Form, std::span<const Object> Operands);
  bool compileUnevaluated(Object Form);
  void compileDefinition(Object Form, FunctionKind Kind);
  void compileBody(std::span<const Object> Forms);
  void compileCall(Object Function, std::span<const Object> Arguments);
  void compileSpecial(Object Form, std::span<const Object> Operands);
  void compileJunction(Opcode Op, std::span<const Object> Operands);
  void compileCond(std::span<const Object> Clauses);
  void compileProg(Object Variables, std::span<const Object> Statements);
  void compileGo(Object Target);
  void compileReturn(Object Result);
  Object compilePatterns(std::span<const Pattern> Patterns,
                         std::span<const Object> Locals);
  void compileShape(Object Shape, const Pattern &Whole,
                    std::vector<Object> &Seen, Label Mismatch);

  Object nested(std::string Owner, Object Definition);
  std::vector<Object> elements(Object List) const;
  Object variable(Object Name) const;
  [[noreturn]] void fail(Object Culprit, std::string_view Complaint) const;

  Heap &Memory;
  CompileContext &Context;
  std::unique_ptr<Code> Made;
  std::vector<std::uint32_t> Addresses;
  std::vector<Prog> Progs;
  Level Now;
  PlaceId Place;
  std::size_t Depth = 0;
  /// Rises with each form that is left to EVAL.
  std::size_t NumDeferred = 0;
};

} // namespace metajit::lisp

#endif
