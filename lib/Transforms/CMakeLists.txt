metajit_library(Transforms
  Dispatch.cpp
  DropUnobserved.cpp
  Factor.cpp
  FoldTabs.cpp
  Forward.cpp
  Inline.cpp
  LeftRecursion.cpp
  Loops.cpp
  LowerChars.cpp
  Pipeline.cpp
  RecursionToLoop.cpp
  RetryWarnings.cpp
  Simplify.cpp
  Specialize.cpp
  DEPENDS Analysis IR Runtime Support)
