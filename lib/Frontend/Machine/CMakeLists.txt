metajit_library(FrontendMachine
  ControlFlow.cpp
  Machine.cpp
  Parser.cpp
  DEPENDS FrontendCommon FrontendMetaS IR Runtime Support)
