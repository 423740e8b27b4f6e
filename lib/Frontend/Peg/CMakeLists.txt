metajit_library(FrontendPeg
  Lexical.cpp
  Operations.cpp
  Parser.cpp
  Peg.cpp
  DEPENDS FrontendCommon IR Runtime Support)
