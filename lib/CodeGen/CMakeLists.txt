metajit_library(CodeGen
  Actions.cpp
  CodeGen.cpp
  Control.cpp
  Runs.cpp
  Scans.cpp
  DEPENDS Analysis IR Runtime Support)
metajit_use_llvm(metajitCodeGen Core)
