//===- NumberBuiltins.cpp - Arithmetic on 64 bits -------------------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

using Int = std::int64_t;

[[noreturn]] static void fail(Evaluator &E, const char *What, Int A, Int B) {
  E.fail(std::string(E.builtinName()) + ": " + What + ", with " +
         std::to_string(A) + " and " + std::to_string(B));
}

static Int add(Evaluator &E, Int A, Int B) {
  Int Sum = 0;
  if (__builtin_add_overflow(A, B, &Sum))
    fail(E, "overflow", A, B);
  return Sum;
}

static Int subtract(Evaluator &E, Int A, Int B) {
  Int Difference = 0;
  if (__builtin_sub_overflow(A, B, &Difference))
    fail(E, "overflow", A, B);
  return Difference;
}

static Int multiply(Evaluator &E, Int A, Int B) {
  Int Product = 0;
  if (__builtin_mul_overflow(A, B, &Product))
    fail(E, "overflow", A, B);
  return Product;
}

static Int quotient(Evaluator &E, Int A, Int B) {
  if (!B)
    fail(E, "division by zero", A, B);
  return B == -1 ? multiply(E, A, B) : A / B;
}

static Int modulo(Evaluator &E, Int A, Int B) {
  return B == -1 ? 0 : A - quotient(E, A, B) * B;
}

static Int power(Evaluator &E, Int Base, Int Exponent) {
  if (Exponent < 0)
    fail(E, "a negative exponent", Base, Exponent);
  Int Result = 1, Square = Base;
  for (Int Bits = Exponent; Bits; Bits >>= 1)
    if ((Bits & 1 && __builtin_mul_overflow(Result, Square, &Result)) ||
        (Bits > 1 && __builtin_mul_overflow(Square, Square, &Square)))
      fail(E, "overflow", Base, Exponent);
  return Result;
}

static Int larger(Evaluator &, Int A, Int B) { return std::max(A, B); }
static Int smaller(Evaluator &, Int A, Int B) { return std::min(A, B); }

/// Combines the arguments from left to right. With none it gives \p Unit.
template <Int (*Combine)(Evaluator &, Int, Int), Int Unit = 0>
static Object fold(Evaluator &E, Objects Args) {
  Int Result = Args.empty() ? Unit : E.integer(Args[0]);
  for (std::size_t I = 1; I < Args.size(); ++I)
    Result = Combine(E, Result, E.integer(Args[I]));
  return Object::integer(Result);
}

template <Int (*Combine)(Evaluator &, Int, Int), Int Second>
static Object with(Evaluator &E, Objects Args) {
  return Object::integer(Combine(E, E.integer(Args[0]), Second));
}

static Object absolute(Evaluator &E, Objects Args) {
  return E.integer(Args[0]) < 0 ? with<multiply, -1>(E, Args) : Args[0];
}

static Object divide(Evaluator &E, Objects Args) {
  Object Quotient = fold<quotient>(E, Args);
  return E.Memory.cons(Quotient, fold<modulo>(E, Args));
}

template <typename Order> static Object compare(Evaluator &E, Objects Args) {
  Int First = E.integer(Args[0]);
  return Object::truth(Order()(First, E.integer(Args[1])));
}

template <Int Wanted> static Object isNumber(Evaluator &, Objects Args) {
  return Object::truth(Args[0] == Object::integer(Wanted));
}

static Object isNegative(Evaluator &, Objects Args) {
  return Object::truth(Args[0].isInteger() && Args[0].number() < 0);
}

std::span<const Builtin> lisp::numberBuiltins() {
  static constexpr Builtin All[] = {
      {"PLUS", 0, Builtin::Any, fold<add>},
      {"PLUS2", 2, 2, fold<add>},
      {"TIMES", 0, Builtin::Any, fold<multiply, 1>},
      {"TIMES2", 2, 2, fold<multiply>},
      {"DIFFERENCE", 2, 2, fold<subtract>},
      {"QUOTIENT", 2, 2, fold<quotient>},
      {"REMAINDER", 2, 2, fold<modulo>},
      {"DIVIDE", 2, 2, divide},
      {"EXPT", 2, 2, fold<power>},
      {"MAX", 1, Builtin::Any, fold<larger>},
      {"MAX2", 2, 2, fold<larger>},
      {"MIN", 1, Builtin::Any, fold<smaller>},
      {"MIN2", 2, 2, fold<smaller>},
      {"ADD1", 1, 1, with<add, 1>},
      {"SUB1", 1, 1, with<subtract, 1>},
      {"MINUS", 1, 1, with<multiply, -1>},
      {"ABS", 1, 1, absolute},
      {"LESSP", 2, 2, compare<std::less<>>},
      {"GREATERP", 2, 2, compare<std::greater<>>},
      {"LEQ", 2, 2, compare<std::less_equal<>>},
      {"GEQ", 2, 2, compare<std::greater_equal<>>},
      {"ZEROP", 1, 1, isNumber<0>},
      {"ONEP", 1, 1, isNumber<1>},
      {"MINUSP", 1, 1, isNegative},
  };
  return All;
}
