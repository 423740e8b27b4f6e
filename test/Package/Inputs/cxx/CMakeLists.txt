# A C++ client of the source file MAIN. It fetches metajit from URL, if that is
# given, and otherwise finds it installed.
cmake_minimum_required(VERSION 3.21)
project(client CXX)

if(URL)
  include(FetchContent)
  FetchContent_Declare(metajit GIT_REPOSITORY ${URL} GIT_TAG ${TAG})
  FetchContent_MakeAvailable(metajit)
else()
  find_package(metajit 0.1 REQUIRED)
endif()

add_executable(client ${MAIN})
target_compile_options(client PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(client PRIVATE metajit::metajit)
file(CREATE_LINK ${metajit_GRAMMARS_DIR} ${PROJECT_BINARY_DIR}/grammars SYMBOLIC)

if(COMPILED)
  add_subdirectory(../compiled compiled)
endif()
