if(METAJIT_JIT)
  set(jit JIT)
else()
  set(jit NoJIT)
endif()

metajit_library(API
  Completing.cpp
  Explaining.cpp
  Grammar.cpp
  HotParts.cpp
  Json.cpp
  LiveGrammar.cpp
  Loading.cpp
  Repairs.cpp
  Result.cpp
  Rewriter.cpp
  Running.cpp
  Stream.cpp
  StreamErrors.cpp
  StreamImpl.cpp
  Tree.cpp
  TreeData.cpp
  Variant.cpp
  Visitor.cpp
  DEPENDS Analysis Frontend Interp ${jit} Runtime Statics Support Transforms Z80)
target_compile_definitions(metajitAPI PRIVATE
  METAJIT_VERSION="${PROJECT_VERSION}")

add_subdirectory(C)
