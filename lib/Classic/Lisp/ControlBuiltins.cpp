//===- ControlBuiltins.cpp - EVAL, APPLY, errors and the MAP family -------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

static void pushElements(Evaluator &E, Object List) {
  for (; E.hasMore(List); List = List.cdr())
    E.Stack.push(List.car());
}

static Object eval(Evaluator &E, Objects Args) {
  Object Form = Args[0];
  E.Stack.Size -= Args.size();
  return E.compile(Form);
}

const Builtin lisp::Eval{"EVAL", 1, 1, eval, /*Forwards=*/true};

static Object apply(Evaluator &E, Objects Args) {
  Object Function = Args[0], List = Args[1];
  E.Stack.Size -= Args.size();
  pushElements(E, List);
  return Function;
}

/// (ERROR number message), or a message alone. A list loses its brackets.
static Object error(Evaluator &E, Objects Args) {
  bool HasNumber = Args.size() > 1 && Args[0].isInteger();
  Objects Parts = Args.subspan(HasNumber);
  Object Message = Parts.size() == 1 ? Parts[0] : E.Memory.list(Parts);
  Error Made = E.makeError(showMessage(E.Memory, Message));
  Made.Number = HasNumber ? Args[0].number() : 0;
  Made.Message = Message;
  throw Made;
}

/// (ERRORSET form print trace) gives a list of the value, or else the number of
/// the error. The standard leaves open what a trace is, and we print none.
static Object errorSet(Evaluator &E, Objects Args) {
  Object Form = Args[0], Value;
  bool Prints = Args.size() > 1 && !Args[1].isNil();
  std::optional<Error> Caught =
      E.catchError([&] { Value = E.call(E.compile(Form), 0); });
  if (!Caught)
    return E.Memory.list({Value});
  Object Message = Caught->Message.isAbsent() ? E.Memory.string(Caught->Text)
                                              : Caught->Message;
  E.change(sym::ErrorMessage).Value = Message;
  if (Prints)
    writeOwnLine(E, "***** " + Caught->Text);
  return Object::integer(Caught->Number);
}

namespace {
enum class Over { Elements, Tails };
enum class Results { Drop, List, Join };
} // namespace

template <Over Part, Results Use>
static Object map(Evaluator &E, Objects Args) {
  // The list, the function and the results stay on the stack, where the
  // collector sees them.
  Object Rest = Args[0], Function = E.toFunction(Args[1]);
  E.Stack.push(Function);
  std::size_t First = E.Stack.Size;
  for (; E.hasMore(Rest); Rest = Rest.cdr()) {
    E.Stack.push(Part == Over::Tails ? Rest : Rest.car());
    Object Result = E.call(Function, 1);
    if (Use == Results::List)
      E.Stack.push(Result);
    else if (Use == Results::Join)
      pushElements(E, Result);
  }
  return E.Memory.list(E.Stack.from(First));
}

Object lisp::forEachElement(Evaluator &E, Objects Args) {
  return map<Over::Elements, Results::Drop>(E, Args);
}

std::span<const Builtin> lisp::controlBuiltins() {
  static const Builtin All[] = {
      Eval,
      {"APPLY", 2, 2, apply, /*Forwards=*/true},
      {"ERROR", 1, Builtin::Any, error},
      {"ERRORSET", 1, 3, errorSet},
      {"PROG2", 2, 2, [](Evaluator &, Objects Args) { return Args[1]; }},
      {"MAP", 2, 2, map<Over::Tails, Results::Drop>},
      {"MAPC", 2, 2, forEachElement},
      {"MAPLIST", 2, 2, map<Over::Tails, Results::List>},
      {"MAPCAR", 2, 2, map<Over::Elements, Results::List>},
      {"MAPCON", 2, 2, map<Over::Tails, Results::Join>},
      {"MAPCAN", 2, 2, map<Over::Elements, Results::Join>},
  };
  return All;
}
