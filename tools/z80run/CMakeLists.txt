# libz80ex is under the GPL, so this program is optional, and links nothing of
# the library.
find_path(METAJIT_Z80EX_INCLUDE_DIR z80ex/z80ex.h)
find_library(METAJIT_Z80EX_LIBRARY z80ex)
if(NOT METAJIT_Z80EX_INCLUDE_DIR OR NOT METAJIT_Z80EX_LIBRARY)
  message(STATUS "libz80ex was not found, so z80run will not be built")
  return()
endif()

find_package(CLI11 REQUIRED)
add_executable(z80run CommandLine.cpp Computer.cpp Console.cpp Main.cpp)
metajit_configure(z80run)
target_include_directories(z80run SYSTEM PRIVATE ${METAJIT_Z80EX_INCLUDE_DIR})
target_link_libraries(z80run PRIVATE CLI11::CLI11 ${METAJIT_Z80EX_LIBRARY})
