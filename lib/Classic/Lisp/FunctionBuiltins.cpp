//===- FunctionBuiltins.cpp - The definitions of functions ----------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

/// In the order of FunctionKind.
static constexpr std::array<std::string_view, 3> KindNames = {"EXPR", "FEXPR",
                                                              "MACRO"};

/// Gives (kind LAMBDA ...), or (kind . code) for what was not written so.
static Object getDefinition(Evaluator &E, Objects Args) {
  if (!Args[0].isSymbol())
    return {};
  const Symbol Named = E.Memory.Symbols[Args[0].id()];
  Object Body = Named.Function;
  if (Body.isAbsent())
    return {};
  if (Body.Is == Type::Code && Body.as<Code>().Definition.isPair())
    Body =
        E.Memory.cons(Object::symbol(sym::Lambda), Body.as<Code>().Definition);
  return E.Memory.cons(
      E.Memory.intern(KindNames[static_cast<std::size_t>(Named.Kind)]), Body);
}

static void define(Evaluator &E, Object Name, Object Function,
                   FunctionKind Kind) {
  if (E.identifier(Name) <= sym::Return)
    E.reject(Name, "is a part of LISP that cannot be redefined");
  Symbol &Named = E.change(Name.id());
  Named.Function = Function;
  Named.Kind = Kind;
}

static Object putDefinition(Evaluator &E, Objects Args) {
  Object Name = Args[0], Body = Args[2];
  E.identifier(Args[1]);
  std::size_t Kind =
      std::ranges::find(KindNames, E.Memory.name(Args[1])) - KindNames.begin();
  if (Kind == KindNames.size())
    E.reject(Args[1], "is not EXPR, FEXPR or MACRO");
  if (!Body.isFunction() && !Body.startsWith(sym::Lambda))
    E.reject(Body, "is not a function");
  define(E, Name, E.toFunction(Body), FunctionKind(Kind));
  return Name;
}

static Object removeDefinition(Evaluator &E, Objects Args) {
  Object Old = getDefinition(E, Args);
  define(E, Args[0], Object::absent(), FunctionKind::Expr);
  return Old;
}

/// The Compiler has dealt with each DF and DM that has the right shape.
static Object failDefinition(Evaluator &E, Objects) {
  std::string Name(E.builtinName());
  E.fail(Name + " needs the form (" + Name + " name (parameter) form...)");
}

static Object isBuiltin(Evaluator &E, Objects Args) {
  return Object::truth(Args[0].isSymbol() && E.isBuiltin(Args[0].id()));
}

std::span<const Builtin> lisp::functionBuiltins() {
  static constexpr Builtin All[] = {
      {"DF", 0, Builtin::Any, failDefinition},
      {"DM", 0, Builtin::Any, failDefinition},
      {"GETD", 1, 1, getDefinition},
      {"PUTD", 3, 3, putDefinition},
      {"REMD", 1, 1, removeDefinition},
      {"BUILTINP", 1, 1, isBuiltin},
  };
  return All;
}
