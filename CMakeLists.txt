cmake_minimum_required(VERSION 3.21)
project(metajit VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A grammar engine that compiles grammars at run time")

option(METAJIT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(METAJIT_BUILD_TOOLS "Build the programs" ${PROJECT_IS_TOP_LEVEL})
option(METAJIT_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(tools/cmake/Targets.cmake)
include(tools/cmake/LLVM.cmake)

add_subdirectory(lib)
if(METAJIT_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(METAJIT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(unittests)
  add_subdirectory(test)
endif()
