metajit_library(IR
  Builder.cpp
  Expr.cpp
  Graph.cpp
  Module.cpp
  Printer.cpp
  Verifier.cpp
  DEPENDS Runtime Support)
