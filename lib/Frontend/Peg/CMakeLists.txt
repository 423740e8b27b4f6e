metajit_library(FrontendPeg
  Contents.cpp
  Lexical.cpp
  Operations.cpp
  Parser.cpp
  Peg.cpp
  DEPENDS Analysis FrontendCommon IR Runtime Support)
