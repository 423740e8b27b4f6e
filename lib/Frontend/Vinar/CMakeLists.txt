metajit_library(FrontendVinar
  Analysis.cpp
  Correspondence.cpp
  LargeFlow.cpp
  Lint.cpp
  Lowering.cpp
  LrBuilder.cpp
  Pairing.cpp
  Parser.cpp
  Tokenizer.cpp
  Vinar.cpp
  DEPENDS FrontendCommon FrontendMetaS IR Paired Support)
