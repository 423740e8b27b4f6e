//===- Program.h - The LISP of one grammar ----------------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_LISP_PROGRAM_H
#define METAJIT_CLASSIC_LISP_PROGRAM_H

#include "Classic/Lisp/Heap.h"
#include "Support/Source.h"

namespace metajit::lisp {

/// What is read and compiled while a grammar loads. Once its heap is frozen,
/// any number of Evaluators may start from it.
class Program {
  Budget Unlimited;

public:
  /// A program with the built-in functions.
  Program();
  void define(std::span<const Builtin> Group);

  PlaceId addPlace(SourceRange Where) {
    Places.push_back(Where);
    return Places.size() - 1;
  }

  Heap Constants{Unlimited};
  std::vector<SourceRange> Places{SourceRange()};
};

} // namespace metajit::lisp

#endif
