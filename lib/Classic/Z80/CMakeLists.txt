metajit_library(Z80
  Assembler.cpp
  Cpm.cpp
  Expression.cpp
  Instructions.cpp
  Lexer.cpp
  Parser.cpp
  Z80.cpp
  DEPENDS Support)
