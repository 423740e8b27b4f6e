# Debian keeps lit among or beside LLVM's programs; elsewhere it is on the path.
if(NOT CMAKE_CROSSCOMPILING)
  set(llvm_programs ${LLVM_TOOLS_BINARY_DIR})
endif()
list(APPEND llvm_programs /usr/lib/llvm-19/bin /usr/lib/llvm-22/bin)
list(TRANSFORM llvm_programs REPLACE ".+" "\\0;\\0/../build/utils/lit"
  OUTPUT_VARIABLE lit_hints)
find_program(METAJIT_FILECHECK FileCheck HINTS ${llvm_programs})
find_program(METAJIT_LIT NAMES lit.py lit llvm-lit NAMES_PER_DIR
  HINTS ${lit_hints})
if(NOT METAJIT_FILECHECK OR NOT METAJIT_LIT)
  if(METAJIT_JIT)
    message(FATAL_ERROR "The tests need lit and FileCheck. Install them "
      "(llvm-19-tools on Debian), or set METAJIT_BUILD_TESTS to OFF.")
  endif()
  message(STATUS "lit or FileCheck was not found, so only Catch2's tests will run")
  return()
endif()
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(has_llvm False)
if(METAJIT_JIT)
  set(has_llvm True)
endif()

set(has_z80run False)
if(TARGET z80run)
  set(has_z80run True)
endif()

set(installable False)
if(METAJIT_INSTALL)
  set(installable True)
endif()

# The tests in Host/ limit, fork and end their process in ways that a sanitizer
# cannot follow.
set(sanitized True)
if(NOT METAJIT_SANITIZE)
  set(sanitized False)
  add_executable(metajit-host
    Host/Inputs/Callbacks.cpp
    Host/Inputs/Main.cpp
    Host/Inputs/Memory.cpp
    Host/Inputs/Process.cpp)
  metajit_configure(metajit-host)
  target_link_libraries(metajit-host PRIVATE metajit::metajit Threads::Threads)
endif()

# For another machine, the tests call scripts that start each program in the
# emulator.
set(programs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
set(emulated False)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(programs ${PROJECT_BINARY_DIR}/emulated)
  set(emulated True)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  foreach(program metajit metajit-host z80run)
    configure_file(Harness/emulated.in ${programs}/${program} @ONLY)
  endforeach()
endif()

set(launcher ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/metajit-lit)
configure_file(Harness/metajit-lit.in ${launcher} @ONLY)

# Each engine is a suite of its own, over the same files.
set(engines interp)
if(METAJIT_JIT)
  list(APPEND engines jit)
endif()
foreach(engine ${engines})
  configure_file(Harness/lit.site.cfg.py.in ${engine}/lit.site.cfg.py @ONLY)
  configure_file(Harness/metajit.in ${engine}/bin/metajit @ONLY)
  add_test(NAME lit.${engine} COMMAND ${launcher} --engine=${engine})
endforeach()
