metajit_library(FrontendCommon
  Scanner.cpp
  DEPENDS IR Support)
