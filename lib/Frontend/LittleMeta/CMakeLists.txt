metajit_library(FrontendLittleMeta
  ActionParser.cpp
  Actions.cpp
  LispFacts.cpp
  LittleMeta.cpp
  Parser.cpp
  Tokens.cpp
  Translator.cpp
  DEPENDS FrontendCommon IR Lisp Runtime Support)
