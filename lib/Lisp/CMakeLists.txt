metajit_library(Lisp
  ControlBuiltins.cpp
  Evaluator.cpp
  Heap.cpp
  ListBuiltins.cpp
  NumberBuiltins.cpp
  Patterns.cpp
  Printer.cpp
  Program.cpp
  Reader.cpp
  Reports.cpp
  Resolver.cpp
  SymbolBuiltins.cpp
  TextBuiltins.cpp
  DEPENDS Runtime Support)
