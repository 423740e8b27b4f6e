metajit_library(Support
  Bytes.cpp
  CharSet.cpp
  Decoder.cpp
  Diagnostic.cpp
  Encoding.cpp
  File.cpp
  LargeStack.cpp
  LineIndex.cpp
  Memory.cpp
  Mutex.cpp
  NameTable.cpp
  Source.cpp
  SystemMemory.cpp
  Text.cpp
  Thresholds.cpp
  Unicode.cpp
  Utf8.cpp)
target_link_libraries(metajitSupport PUBLIC Threads::Threads)

# A library of its own, as it changes the whole file that it is linked into.
metajit_library(Statics Statics.cpp)
target_link_options(metajitStatics INTERFACE
  LINKER:--wrap=__cxa_atexit,--wrap=atexit,--undefined=__wrap_atexit)

# The C library has iconv on Linux, but not everywhere.
find_package(Iconv REQUIRED)
if(NOT Iconv_IS_BUILT_IN)
  target_link_libraries(metajitSupport PRIVATE Iconv::Iconv)
endif()

# The Unicode tables are made from the Unicode Character Database.
find_path(METAJIT_UNICODE_DATA DerivedCoreProperties.txt
  PATHS /usr/share /usr/local/share PATH_SUFFIXES unicode unicode/ucd
  NO_CMAKE_FIND_ROOT_PATH
  DOC "The folder that holds the files of the Unicode Character Database")
if(NOT METAJIT_UNICODE_DATA)
  message(FATAL_ERROR "The Unicode Character Database was not found. Install "
    "it (unicode-data on Debian), or set METAJIT_UNICODE_DATA to its folder.")
endif()
set(writer_sources UnicodeTableWriter.cpp CharSet.cpp Text.cpp Utf8.cpp)
set(writer_includes ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
if(CMAKE_CROSSCOMPILING)
  # It runs during the build, so it takes the compiler of the machine that builds.
  find_program(METAJIT_HOST_CXX NAMES c++ g++ clang++ NO_CMAKE_FIND_ROOT_PATH
    REQUIRED DOC "A C++20 compiler for the programs that run during the build")
  set(writer ${CMAKE_CURRENT_BINARY_DIR}/metajitUnicodeTableWriter)
  list(TRANSFORM writer_includes PREPEND -I)
  add_custom_command(OUTPUT ${writer}
    COMMAND ${METAJIT_HOST_CXX} -std=c++20 ${writer_includes} ${writer_sources}
      -o ${writer}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    DEPENDS ${writer_sources}
    VERBATIM)
else()
  set(writer metajitUnicodeTableWriter)
  add_executable(${writer} ${writer_sources})
  target_compile_features(${writer} PRIVATE cxx_std_20)
  target_include_directories(${writer} PRIVATE ${writer_includes})
  set_target_properties(${writer} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
add_custom_command(OUTPUT UnicodeTables.inc
  COMMAND ${writer} ${METAJIT_UNICODE_DATA} UnicodeTables.inc
  DEPENDS ${writer} ${METAJIT_UNICODE_DATA}/DerivedCoreProperties.txt
  VERBATIM)
add_custom_target(metajitUnicodeTables DEPENDS UnicodeTables.inc)
add_dependencies(metajitSupport metajitUnicodeTables)
target_include_directories(metajitSupport PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
