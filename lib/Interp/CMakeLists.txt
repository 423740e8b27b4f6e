metajit_library(Interp
  Interpreter.cpp
  DEPENDS Analysis IR Runtime Support)
