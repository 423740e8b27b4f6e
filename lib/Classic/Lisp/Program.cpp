//===- Program.cpp - The LISP of one grammar ------------------------------===//

#include "Classic/Lisp/Program.h"
#include "Classic/Lisp/Builtins.h"

using namespace metajit::lisp;

Program::Program() {
  for (std::span<const Builtin> Group :
       {controlBuiltins(), listBuiltins(), numberBuiltins(), symbolBuiltins(),
        textBuiltins(), functionBuiltins(), vectorBuiltins()})
    define(Group);
}

void Program::define(std::span<const Builtin> Group) {
  for (const Builtin &Native : Group) {
    SymbolId Id = Constants.intern(Native.Name).id();
    Constants.Symbols[Id].Function = Object::of(&Native);
  }
}
