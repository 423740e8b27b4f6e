metajit_library(Analysis
  Expectations.cpp
  Facts.cpp
  Lint.cpp
  NodeCounts.cpp
  Parts.cpp
  Prediction.cpp
  Program.cpp
  Retries.cpp
  StateUse.cpp
  TreeShape.cpp
  Verify.cpp
  DEPENDS IR Runtime Support)
