metajit_library(Paired
  Ambiguity.cpp
  Chart.cpp
  Deterministic.cpp
  General.cpp
  Pair.cpp
  Ropes.cpp
  Trace.cpp
  Translator.cpp
  DEPENDS Runtime Support)
