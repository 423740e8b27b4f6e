metajit_library(API
  Grammar.cpp
  LiveGrammar.cpp
  Loading.cpp
  Result.cpp
  Running.cpp
  Tree.cpp
  Variant.cpp
  Visitor.cpp
  DEPENDS Analysis Frontend Interp JIT Runtime Support Transforms Z80)
target_compile_definitions(metajitAPI PRIVATE
  METAJIT_VERSION="${PROJECT_VERSION}")

add_subdirectory(C)
