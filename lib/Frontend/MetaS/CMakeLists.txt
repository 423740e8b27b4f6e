metajit_library(FrontendMetaS
  Builtins.cpp
  ItemParser.cpp
  Labels.cpp
  Lexical.cpp
  MetaS.cpp
  OnePass.cpp
  Operations.cpp
  Parser.cpp
  Warnings.cpp
  DEPENDS FrontendCommon IR Runtime Support)
