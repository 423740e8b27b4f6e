find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(llvm_hints ${LLVM_TOOLS_BINARY_DIR} /usr/lib/llvm-19/bin)
find_program(METAJIT_FILECHECK FileCheck HINTS ${llvm_hints} REQUIRED)
# Debian keeps lit beside LLVM's programs; elsewhere it is on the path.
list(TRANSFORM llvm_hints APPEND /../build/utils/lit OUTPUT_VARIABLE lit_hints)
find_program(METAJIT_LIT NAMES lit.py lit llvm-lit
  HINTS ${lit_hints} ${llvm_hints} REQUIRED)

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
