metajit_library(IR
  Builder.cpp
  Expr.cpp
  Module.cpp
  Printer.cpp
  Verifier.cpp
  DEPENDS Runtime Support)
