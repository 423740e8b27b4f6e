//===- ControlBuiltins.cpp - EVAL, APPLY, ERROR and the MAP family --------===//

#include "Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

static void pushElements(Evaluator &E, Object List) {
  for (; E.hasMore(List); List = List.cdr())
    E.Stack.push(List.car());
}

static Object eval(Evaluator &E, Objects Args) {
  Object Form = Args[0];
  E.Stack.Size -= Args.size();
  return E.resolve(Form);
}

static Object apply(Evaluator &E, Objects Args) {
  Object Function = Args[0], List = Args[1];
  E.Stack.Size -= Args.size();
  pushElements(E, List);
  return Function;
}

/// (ERROR number message), or a message alone. A list loses its brackets.
static Object error(Evaluator &E, Objects Args) {
  constexpr std::size_t MaxBytes = 2000;
  bool HasNumber = Args.size() > 1 && Args[0].isInteger();
  Objects Parts = Args.subspan(HasNumber);
  Object Message =
      Parts.size() == 1 && Parts[0].isPair() ? Parts[0] : E.Memory.list(Parts);
  std::string Text = show(E.Memory, Message, Style::Plain, MaxBytes).substr(1);
  if (Text.ends_with(')'))
    Text.pop_back();
  if (HasNumber && Args[0].number())
    Text += " (error " + std::to_string(Args[0].number()) + ")";
  E.fail(std::move(Text));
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
  static constexpr Builtin All[] = {
      {"EVAL", 1, 1, eval, /*Forwards=*/true},
      {"APPLY", 2, 2, apply, /*Forwards=*/true},
      {"ERROR", 1, Builtin::Any, error},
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
