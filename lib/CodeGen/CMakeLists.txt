metajit_library(CodeGen
  Actions.cpp
  Calls.cpp
  Control.cpp
  Masks.cpp
  Emitter.cpp
  Imports.cpp
  Numbers.cpp
  Runs.cpp
  Scans.cpp
  Splitting.cpp
  Trees.cpp
  Units.cpp
  Words.cpp
  DEPENDS Analysis IR Runtime Support)
metajit_use_llvm(metajitCodeGen Core)
