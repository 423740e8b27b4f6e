metajit_library(FrontendMetaS
  Builtins.cpp
  ItemParser.cpp
  Labels.cpp
  Lexical.cpp
  MetaS.cpp
  Operations.cpp
  Parser.cpp
  DEPENDS FrontendCommon IR Runtime Support)
