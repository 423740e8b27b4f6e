metajit_library(FrontendMichels
  Michels.cpp
  DEPENDS FrontendCommon IR Support)
