metajit_library(IR
  Builder.cpp
  Expr.cpp
  Graph.cpp
  Module.cpp
  Printer.cpp
  Serialize.cpp
  Verifier.cpp
  DEPENDS Runtime Support)
