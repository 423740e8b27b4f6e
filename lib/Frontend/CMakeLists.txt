add_subdirectory(Common)

metajit_library(Frontend
  Frontend.cpp
  DEPENDS
  FrontendCommon)
