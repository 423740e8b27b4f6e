//===- Macros.cpp - Calls whose arguments are not evaluated ---------------===//
//
// A form is compiled before it runs, so we must know by then whether each name
// that it calls is a FEXPR or a macro. Usually it has been defined as one, and
// the call is compiled on the spot. But in
//
//   (PROGN (DM TWICE (CALL) ...) (TWICE X))
//
// the definition has not run yet. Such a call is deferred: it becomes
// (EVAL '(TWICE X)), which compiles it when it is reached. Inside a PROG we
// defer the whole PROG instead, so that a GO in the argument of a macro still
// finds its label.
//
// While a grammar loads, no definition has run at all. There we defer each
// whole action that mentions such a name. A function that the action defines is
// then compiled once, when the action runs, and not at each of its calls.
//
//===----------------------------------------------------------------------===//

#include "Classic/Lisp/Builtins.h"
#include "Classic/Lisp/Compiler.h"

using namespace metajit;
using namespace metajit::lisp;

namespace {
struct SpecialDefinition {
  Object Name = Object::absent();
  FunctionKind Kind = FunctionKind::Expr;
  /// It is a call of PUTD, and not a DF or DM.
  bool IsCall = false;
  /// It would be a DF or DM, if it had just one parameter.
  bool IsMalformed = false;
};
} // namespace

/// The symbol in (QUOTE symbol), if \p Form is such a form.
static Object quotedSymbol(Object Form) {
  return Form.startsWith(sym::Quote) && Form.cdr().isPair() &&
                 Form.cdr().car().isSymbol()
             ? Form.cdr().car()
             : Object::absent();
}

/// DF and DM are no special forms, as a grammar may have functions of those
/// names. They count as such while they are built in, in calls of their shape.
static SpecialDefinition asSpecialDefinition(const Heap &Memory, Object Form) {
  Object Rest = Form.cdr();
  if (!Form.car().isSymbol() || !Rest.isPair() || !Rest.cdr().isPair() ||
      !Rest.cdr().cdr().isPair())
    return {};
  Object Callee = Memory.Symbols[Form.car().id()].Function;
  std::string_view Builtin =
      Callee.Is == Type::Builtin ? Callee.as<const lisp::Builtin>().Name : "";
  Object First = Rest.car(), Second = Rest.cdr().car();
  if ((Builtin == "DF" || Builtin == "DM") && First.isSymbol()) {
    if (!Second.isPair() || !Second.cdr().isNil())
      return {.IsMalformed = true};
    return {First, Builtin == "DF" ? FunctionKind::Fexpr : FunctionKind::Macro};
  }
  if (Object Kind = quotedSymbol(Second);
      Builtin == "PUTD" && Kind.isSymbol() && Memory.name(Kind) != "EXPR")
    return {.Name = quotedSymbol(First), .IsCall = true};
  return {};
}

/// Whether \p Holds is true of any pair in \p Text.
template <typename Test> static bool anyPair(Object Text, Test Holds) {
  for (std::vector<Object> Work{Text}; !Work.empty();) {
    Object Next = Work.back();
    Work.pop_back();
    if (!Next.isPair())
      continue;
    if (Holds(Next))
      return true;
    Work.insert(Work.end(), {Next.cdr(), Next.car()});
  }
  return false;
}

void lisp::noteSpecialDefinitions(Heap &Memory, Object Text) {
  anyPair(Text, [&](Object Form) {
    if (Object Name = asSpecialDefinition(Memory, Form).Name; Name.isSymbol())
      Memory.Symbols[Name.id()].MayBeSpecial = true;
    return false;
  });
}

void Compiler::deferToEval(Object Form) {
  Object Quoted = Memory.list({Object::symbol(sym::Quote), Form});
  compileCall(Object::of(&Eval), {&Quoted, 1});
  ++NumDeferred;
}

void Compiler::compileOrDeferProg(Object Form,
                                  std::span<const Object> Operands) {
  const std::size_t Start = Made->Body.Size, DeferredBefore = NumDeferred;
  const Level Outside = Now;
  compileProg(Operands[0], Operands.subspan(1));
  if (NumDeferred == DeferredBefore || !Progs.empty() || Form == Context.Root)
    return;
  Made->Body.Size = Start;
  Now = Outside;
  deferToEval(Form);
}

void Compiler::compileOrDefer(Object Form) {
  auto CallsSpecial = [this](Object Part) {
    return Part.car().isSymbol() &&
           Memory.Symbols[Part.car().id()].MayBeSpecial;
  };
  if (!Context.Expand && anyPair(Form, CallsSpecial))
    deferToEval(Form);
  else
    compile(Form);
}

/// Returns false, and does nothing, for an ordinary call.
bool Compiler::compileUnevaluated(Object Form) {
  if (!Form.car().isSymbol())
    return false;
  SpecialDefinition D = asSpecialDefinition(Memory, Form);
  // While a grammar loads, it may yet define a DF or DM of its own.
  if (D.IsMalformed && Context.Expand)
    fail(Form, "must have a list of just one parameter");
  if (D.Name.isSymbol()) {
    Context.Redefined.insert(D.Name.id());
    if (!D.IsCall)
      compileDefinition(Form, D.Kind);
    return !D.IsCall;
  }

  const Symbol Callee = Memory.Symbols[Form.car().id()];
  // The root is not deferred merely for lack of a definition. It may come from
  // EVAL, and would be handed back to EVAL for ever.
  if (Context.Redefined.contains(Form.car().id()) ||
      (Callee.MayBeSpecial && Callee.Function.isAbsent() &&
       Form != Context.Root)) {
    deferToEval(Form);
  } else if (Callee.Kind == FunctionKind::Macro) {
    compile(Context.Expand(Form));
  } else if (Callee.Kind == FunctionKind::Fexpr) {
    emitConstant(Form.cdr());
    emitOnSymbol(Opcode::CallFexpr, 0, Form.car());
  } else {
    return false;
  }
  return true;
}
