# What goes into a wheel, beside the Python files: the extension module, the
# program and the grammars. pip starts here; see pyproject.toml.

cmake_minimum_required(VERSION 3.21)
project(metajitWheel LANGUAGES NONE)
if(NOT SKBUILD)
  message(FATAL_ERROR "Build the Python package with pip, from the top folder.")
endif()

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "As in the presets")

include(Requirements.cmake)

set(METAJIT_BUILD_TOOLS ON)
cmake_path(SET top NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
add_subdirectory(${top} metajit EXCLUDE_FROM_ALL)

nanobind_add_module(metajitPython NOMINSIZE NB_SUPPRESS_WARNINGS
  native/Errors.cpp
  native/Interpreter.cpp
  native/Module.cpp
  native/Node.cpp
  native/Program.cpp
  native/Readers.cpp
  native/Text.cpp
  native/Values.cpp)
metajit_configure(metajitPython)
set_target_properties(metajitPython PROPERTIES OUTPUT_NAME _native)
target_include_directories(metajitPython PRIVATE ${top}/include)
target_link_libraries(metajitPython PRIVATE metajitEngineOnly)
# Other modules in the process, as those of Numba, have an LLVM of their own.
target_link_options(metajitPython PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

# Debian has no static spdlog or fmt, but both work from their headers alone.
get_target_property(libraries metajit LINK_LIBRARIES)
list(TRANSFORM libraries REPLACE "^spdlog::spdlog$" spdlog::spdlog_header_only)
set_target_properties(metajit PROPERTIES LINK_LIBRARIES "${libraries}")
target_compile_definitions(metajit PRIVATE FMT_HEADER_ONLY)
# LLVM names libraries for parts of it that are not linked.
foreach(target metajit metajitPython)
  target_link_options(${target} PRIVATE LINKER:--as-needed)
endforeach()

install(TARGETS metajitPython DESTINATION metajit COMPONENT python)
install(DIRECTORY ${top}/grammars DESTINATION metajit COMPONENT python)
# The command is the program itself, so it starts without Python.
install(TARGETS metajit DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
