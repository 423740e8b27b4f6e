metajit_library(CAPI
  Decoder.cpp
  Expectations.cpp
  Grammar.cpp
  Options.cpp
  Run.cpp
  Stream.cpp
  Tree.cpp
  Values.cpp
  Z80.cpp
  DEPENDS API)
