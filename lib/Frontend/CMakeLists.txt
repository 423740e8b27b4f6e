add_subdirectory(Common)
add_subdirectory(Machine)
add_subdirectory(MetaS)
add_subdirectory(Michels)
add_subdirectory(Peg)
add_subdirectory(Vinar)

metajit_library(Frontend
  Frontend.cpp
  DEPENDS
  FrontendCommon
  FrontendMachine
  FrontendMetaS
  FrontendMichels
  FrontendPeg
  FrontendVinar
)
