//===- VectorBuiltins.cpp - Vectors ---------------------------------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

/// (MKVECT n) has the elements 0 to n.
static Object makeVector(Evaluator &E, Objects Args) {
  if (E.integer(Args[0]) < -1)
    E.reject(Args[0], "is not the upper bound of any vector");
  return E.Memory.vector(static_cast<std::size_t>(Args[0].number()) + 1);
}

static Object isVector(Evaluator &, Objects Args) {
  return Object::truth(Args[0].isVector());
}

static Object upperBound(Evaluator &, Objects Args) {
  if (!Args[0].isVector())
    return {};
  return Object::integer(std::ssize(Args[0].as<Vector>().Elements) - 1);
}

static std::size_t subscript(Evaluator &E, Object Row, Object Index) {
  if (!Row.isVector())
    E.reject(Row, "is not a vector");
  auto At = static_cast<std::size_t>(E.integer(Index));
  if (At >= Row.as<Vector>().Elements.size())
    E.reject(Index, "is not a subscript of " + show(E.Memory, Row));
  return At;
}

static Object getElement(Evaluator &E, Objects Args) {
  std::size_t At = subscript(E, Args[0], Args[1]);
  return Args[0].as<Vector>().Elements[At];
}

static Object putElement(Evaluator &E, Objects Args) {
  E.store(Args[0], subscript(E, Args[0], Args[1]), Args[2]);
  return Args[2];
}

std::span<const Builtin> lisp::vectorBuiltins() {
  static constexpr Builtin All[] = {
      {"MKVECT", 1, 1, makeVector}, {"VECTORP", 1, 1, isVector},
      {"UPBV", 1, 1, upperBound},   {"GETV", 2, 2, getElement},
      {"PUTV", 3, 3, putElement},
  };
  return All;
}
