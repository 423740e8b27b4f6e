//===- Patterns.cpp - From pattern sequences to code ----------------------===//
//
// A pattern sequence is a function of one argument, the subject, which stays at
// the bottom of the frame. Each pattern pushes the subject again and takes it
// apart. For `(ADD &1 0)` that is:
//
//   Subject
//   Split, Constant ADD, Compare
//   Split, Store &1, Pop
//   Split, Constant 0, Compare
//   Constant NIL, Compare
//
// Split and Compare jump to a Select if they fail. That goes to the next
// pattern that can fit, passing over all that start with another symbol than
// the subject does, so a long sequence is not tried one pattern at a time.
//
//===----------------------------------------------------------------------===//

#include "Classic/Lisp/Compiler.h"

using namespace metajit;
using namespace metajit::lisp;

static bool holds(std::span<const Object> Set, Object Wanted) {
  return std::ranges::find(Set, Wanted) != Set.end();
}

/// The code pops the object that it matches.
void Compiler::compileShape(Object Shape, const Pattern &Whole,
                            std::vector<Object> &Seen, Label Mismatch) {
  Context.Check(Place, Depth++);
  for (; Shape.isPair(); Shape = Shape.cdr()) {
    emit(Opcode::Split, 1, Mismatch);
    compileShape(Shape.car(), Whole, Seen, Mismatch);
  }
  --Depth;

  bool IsVariable = holds(Whole.Variables, Shape);
  if (IsVariable && !holds(Seen, Shape)) {
    Seen.push_back(Shape);
    emitOnSymbol(Opcode::Store, 0, Shape);
    return emit(Opcode::Pop, -1);
  }
  if (IsVariable)
    compile(Shape);
  else
    emitConstant(Shape);
  emit(Opcode::Compare, -2, Mismatch);
}

Object Compiler::compilePatterns(std::span<const Pattern> Patterns,
                                 std::span<const Object> Locals) {
  Made->NumParameters = Now.Height = 1;
  for (Object Local : Locals) {
    emitConstant({});
    emitBind(Local);
  }
  Label NoneFits = newLabel();
  emit(Opcode::Select, 0, NoneFits);
  for (const Pattern &P : Patterns) {
    bool HasHead = P.Shape.isPair() && P.Shape.car().isSymbol() &&
                   !holds(P.Variables, P.Shape.car());
    (HasHead ? Made->PatternsByHead[P.Shape.car().id()] : Made->OtherPatterns)
        .push_back(Made->Body.Size);

    Place = P.Place;
    Label Mismatch = newLabel();
    std::vector<Object> Seen;
    emit(Opcode::Subject, 1);
    compileShape(P.Shape, P, Seen, Mismatch);
    for (Object Predicate : P.Predicates) {
      compileOrDefer(Predicate);
      emit(Opcode::JumpIfNil, -1, Mismatch);
    }
    compileOrDefer(P.Action);
    emit(Opcode::Return, -1, 0, Now.Bindings);
    placeLabel(Mismatch);
    emit(Opcode::Select, 0, NoneFits);
  }
  placeLabel(NoneFits);
  emitConstant({});
  return finish();
}

Object Compiler::compileSequence(Object Name, std::span<const Pattern> Patterns,
                                 std::span<const Object> Locals) {
  Compiler Inner(Memory, Context, Made->Owner, Place);
  emitDefinition(Name, Inner.compilePatterns(Patterns, Locals));
  return finish();
}
