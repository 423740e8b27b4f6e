metajit_library(FrontendMichels
  Michels.cpp
  Reach.cpp
  DEPENDS FrontendCommon IR Support)
