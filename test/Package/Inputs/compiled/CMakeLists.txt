# A program with compiled grammars of its own, in a static library and in a
# shared one. It finds metajit installed, unless its parent has fetched it.
cmake_minimum_required(VERSION 3.21)
project(compiled CXX)

if(NOT TARGET metajit::runtime)
  find_package(metajit 0.2 REQUIRED)
endif()
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

add_library(settings STATIC)
metajit_add_grammar(settings NAME jsonc GRAMMAR ${metajit_GRAMMARS_DIR}/jsonc.ms
  INTERPRET streams completion)

add_library(words SHARED Words.cpp)
metajit_add_grammar(words GRAMMAR words.peg START Word PREFIX)

add_executable(app App.cpp)
metajit_add_grammar(app NAME sums GRAMMAR sums.ms)
target_link_libraries(app settings words)
set_target_properties(app PROPERTIES BUILD_RPATH_USE_ORIGIN ON)
