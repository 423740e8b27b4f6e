if(METAJIT_JIT)
  set(jit JIT)
else()
  set(jit NoJIT)
endif()

metajit_library(API
  Compiling.cpp
  Completing.cpp
  Executable.cpp
  Explaining.cpp
  Grammar.cpp
  HotParts.cpp
  Image.cpp
  ImageWriter.cpp
  JitContext.cpp
  Json.cpp
  LiveGrammar.cpp
  Loading.cpp
  Makers.cpp
  Programs.cpp
  Repairs.cpp
  Result.cpp
  Rewriter.cpp
  Running.cpp
  Stream.cpp
  StreamErrors.cpp
  StreamImpl.cpp
  SyntaxError.cpp
  TieringPolicy.cpp
  Tree.cpp
  TreeData.cpp
  Version.cpp
  Visitor.cpp
  DEPENDS Analysis Frontend Interp ${jit} Runtime Statics Support Transforms Z80)
target_compile_definitions(metajitAPI PRIVATE
  METAJIT_VERSION="${PROJECT_VERSION}")
# GCC would guess the target of Observer::linkInterpreter(), and so have every
# program link the interpreter.
target_compile_options(metajitAPI PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-fno-devirtualize-speculatively>)

# A compiled grammar depends on the layout of State, on the order of lists and on
# much else. Nobody has to count those changes, as any edit gives a new digest.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/*.cpp
  ${PROJECT_SOURCE_DIR}/lib/*.def ${PROJECT_SOURCE_DIR}/lib/*.h
  ${PROJECT_SOURCE_DIR}/include/*.h)
set(script ${PROJECT_SOURCE_DIR}/tools/cmake/Digest.cmake)
add_custom_command(OUTPUT SourceDigest.inc
  COMMAND ${CMAKE_COMMAND} -P ${script} SourceDigest.inc ${sources}
  DEPENDS ${script} ${sources}
  COMMENT "Digesting the sources"
  VERBATIM)
add_custom_target(metajitSourceDigest DEPENDS SourceDigest.inc)
add_dependencies(metajitAPI metajitSourceDigest)
set_source_files_properties(Version.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})

add_subdirectory(C)
