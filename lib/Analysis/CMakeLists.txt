metajit_library(Analysis
  Candidates.cpp
  Expectations.cpp
  Facts.cpp
  Lint.cpp
  NodeCounts.cpp
  Parts.cpp
  Prediction.cpp
  Program.cpp
  Retries.cpp
  Signature.cpp
  Skipping.cpp
  StateUse.cpp
  Summary.cpp
  TreeShape.cpp
  Verify.cpp
  Vocabulary.cpp
  DEPENDS IR Runtime Support)
