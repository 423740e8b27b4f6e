add_subdirectory(Common)
add_subdirectory(MetaS)
add_subdirectory(Peg)

metajit_library(Frontend
  Frontend.cpp
  DEPENDS
  FrontendCommon
  FrontendMetaS
  FrontendPeg
)
