//===- ListBuiltins.cpp - Lists and predicates ----------------------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

template <bool (Object::*Test)() const, bool Wanted = true>
static Object is(Evaluator &, Objects Args) {
  return Object::truth((Args[0].*Test)() == Wanted);
}

static Object isConstant(Evaluator &, Objects Args) {
  return Object::truth(!Args[0].isPair() && !Args[0].isSymbol());
}

static Object eq(Evaluator &, Objects Args) {
  return Object::truth(Args[0] == Args[1]);
}

template <bool Wanted> static Object equal(Evaluator &E, Objects Args) {
  return Object::truth(E.equal(Args[0], Args[1]) == Wanted);
}

/// CAR to CDDDDR: the letters of its name are the path, from right to left.
static Object select(Evaluator &E, Objects Args) {
  std::string_view Name = E.builtinName();
  Object Part = Args[0];
  for (std::size_t I = Name.size() - 2; I; --I)
    Part = Name[I] == 'A' ? E.pair(Part).car() : E.pair(Part).cdr();
  return Part;
}

static Object cons(Evaluator &E, Objects Args) {
  return E.Memory.cons(Args[0], Args[1]);
}

static Object list(Evaluator &E, Objects Args) { return E.Memory.list(Args); }

static Object append(Evaluator &E, Objects Args) {
  if (Args.empty())
    return {};
  ListBuilder Joined(E.Memory);
  for (Object Rest : Args.first(Args.size() - 1))
    for (; E.hasMore(Rest); Rest = Rest.cdr())
      Joined.add(Rest.car());
  return Joined.finish(Args.back());
}

static Object reverse(Evaluator &E, Objects Args) {
  Object Reversed;
  for (Object Rest = Args[0]; E.hasMore(Rest); Rest = Rest.cdr())
    Reversed = E.Memory.cons(Rest.car(), Reversed);
  return Reversed;
}

static Object length(Evaluator &E, Objects Args) {
  std::int64_t Count = 0;
  for (Object Rest = Args[0]; Rest.isPair() && E.hasMore(Rest);
       Rest = Rest.cdr())
    ++Count;
  return Object::integer(Count);
}

template <bool ByIdentity> static Object member(Evaluator &E, Objects Args) {
  for (Object Rest = Args[1]; E.hasMore(Rest); Rest = Rest.cdr())
    if (ByIdentity ? Args[0] == Rest.car() : E.equal(Args[0], Rest.car()))
      return Rest;
  return {};
}

static Object findPair(Evaluator &E, Object Key, Object Pairs) {
  for (; E.hasMore(Pairs); Pairs = Pairs.cdr())
    if (E.equal(Key, E.pair(Pairs.car()).car()))
      return Pairs.car();
  return {};
}

static Object assoc(Evaluator &E, Objects Args) {
  return findPair(E, Args[0], Args[1]);
}

static Object deleteFirst(Evaluator &E, Objects Args) {
  ListBuilder Before(E.Memory);
  for (Object Rest = Args[1]; E.hasMore(Rest); Rest = Rest.cdr()) {
    if (E.equal(Args[0], Rest.car()))
      return Before.finish(Rest.cdr());
    Before.add(Rest.car());
  }
  return Args[1];
}

static Object pair(Evaluator &E, Objects Args) {
  ListBuilder Pairs(E.Memory);
  Object Keys = Args[0], Values = Args[1];
  for (; E.hasMore(Keys) && E.hasMore(Values);
       Keys = Keys.cdr(), Values = Values.cdr())
    Pairs.add(E.Memory.cons(Keys.car(), Values.car()));
  if (Keys != Values)
    E.reject(Args[1], "is not as long as " + show(E.Memory, Args[0]));
  return Pairs.finish();
}

/// \p Tree, with each part that is a key of \p Pairs replaced by its value.
static Object substitute(Evaluator &E, Object Pairs, Object Tree) {
  ListBuilder Copy(E.Memory);
  for (;; Tree = Tree.cdr()) {
    if (Object Found = findPair(E, Tree, Pairs); Found.isPair())
      return Copy.finish(Found.cdr());
    if (!Tree.isPair())
      return Copy.finish(Tree);
    Copy.add(substitute(E, Pairs, Tree.car()));
  }
}

static Object subst(Evaluator &E, Objects Args) {
  // Standard LISP's SUBST never replaces NIL.
  if (Args[1].isNil())
    return Args[2];
  return substitute(E, E.Memory.list({E.Memory.cons(Args[1], Args[0])}),
                    Args[2]);
}

static Object sublis(Evaluator &E, Objects Args) {
  return substitute(E, Args[0], Args[1]);
}

std::span<const Builtin> lisp::listBuiltins() {
  static const auto &All = *[] {
    std::vector<Builtin> Made = {
        {"ATOM", 1, 1, is<&Object::isPair, false>},
        {"PAIRP", 1, 1, is<&Object::isPair>},
        {"IDP", 1, 1, is<&Object::isSymbol>},
        {"NUMBERP", 1, 1, is<&Object::isInteger>},
        {"FIXP", 1, 1, is<&Object::isInteger>},
        {"STRINGP", 1, 1, is<&Object::isString>},
        {"CODEP", 1, 1, is<&Object::isFunction>},
        {"NULL", 1, 1, is<&Object::isNil>},
        {"NOT", 1, 1, is<&Object::isNil>},
        {"CONSTANTP", 1, 1, isConstant},
        {"EQ", 2, 2, eq},
        {"EQN", 2, 2, eq},
        {"EQUAL", 2, 2, equal<true>},
        {"NEQ", 2, 2, equal<false>},
        {"CONS", 2, 2, cons},
        {"LIST", 0, Builtin::Any, list},
        {"APPEND", 0, Builtin::Any, append},
        {"REVERSE", 1, 1, reverse},
        {"LENGTH", 1, 1, length},
        {"MEMBER", 2, 2, member<false>},
        {"MEMQ", 2, 2, member<true>},
        {"ASSOC", 2, 2, assoc},
        {"DELETE", 2, 2, deleteFirst},
        {"PAIR", 2, 2, pair},
        {"SUBST", 3, 3, subst},
        {"SUBLIS", 2, 2, sublis},
    };
    for (std::string_view Name :
         {"CAR",    "CDR",    "CAAR",   "CADR",   "CDAR",   "CDDR",
          "CAAAR",  "CAADR",  "CADAR",  "CADDR",  "CDAAR",  "CDADR",
          "CDDAR",  "CDDDR",  "CAAAAR", "CAAADR", "CAADAR", "CAADDR",
          "CADAAR", "CADADR", "CADDAR", "CADDDR", "CDAAAR", "CDAADR",
          "CDADAR", "CDADDR", "CDDAAR", "CDDADR", "CDDDAR", "CDDDDR"})
      Made.push_back({Name, 1, 1, select});
    return new auto(std::move(Made));
  }();
  return All;
}
