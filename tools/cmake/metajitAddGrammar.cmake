# metajit_add_grammar(target GRAMMAR file [NAME name] [START rule]
#                     [NOTATION name] [PREFIX] [BYTES] [TARGET triple] [CPU name]
#                     [INTERPRET what...])
#
# Compiles a grammar ahead of time into `target`, which can then include
# "name.h" and call load_name(). docs/ahead-of-time.md has the details.

cmake_policy(VERSION 3.21)

set(METAJIT_COMPILER "" CACHE FILEPATH
  "The metajit program that compiles grammars, as for a cross build")

# A project that has fetched metajit builds the program, and so needs the
# libraries that this uses, only if it compiles a grammar.
function(_metajit_build_compiler)
  get_target_property(PROJECT_SOURCE_DIR metajit::runtime SOURCE_DIR)
  get_target_property(PROJECT_BINARY_DIR metajit::runtime BINARY_DIR)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  find_package(Threads REQUIRED)
  # It gets the flags of the library, and not those of the caller's directory.
  get_directory_property(CMAKE_CXX_FLAGS DIRECTORY ${PROJECT_BINARY_DIR}
    DEFINITION CMAKE_CXX_FLAGS)
  get_directory_property(ours DIRECTORY ${PROJECT_BINARY_DIR} COMPILE_OPTIONS)
  get_directory_property(theirs COMPILE_OPTIONS)
  set_property(DIRECTORY PROPERTY COMPILE_OPTIONS "${ours}")
  add_subdirectory(${PROJECT_SOURCE_DIR}/tools/metajit
    ${PROJECT_BINARY_DIR}/tools/metajit EXCLUDE_FROM_ALL)
  set_property(DIRECTORY PROPERTY COMPILE_OPTIONS "${theirs}")
endfunction()

# Sets `variable` to a program that runs here, and has LLVM.
function(_metajit_find_compiler variable)
  if(METAJIT_COMPILER)
    set(${variable} "${METAJIT_COMPILER}" PARENT_SCOPE)
    return()
  endif()
  if(TARGET metajitJIT AND NOT TARGET metajit::compiler
     AND NOT CMAKE_CROSSCOMPILING)
    _metajit_build_compiler()
  endif()
  if(CMAKE_CROSSCOMPILING OR NOT TARGET metajit::compiler)
    message(FATAL_ERROR "metajit_add_grammar: this build of metajit has no LLVM "
      "or is for another machine, so it cannot compile grammars. Set "
      "METAJIT_COMPILER to a metajit program of the same version that can.")
  endif()
  set(${variable} $<TARGET_FILE:metajit::compiler> PARENT_SCOPE)
endfunction()

# The full library runs compiled grammars too, and the runtime would hide its
# JIT. The properties work with either signature of target_link_libraries.
function(_metajit_link_runtime target)
  get_target_property(libraries ${target} LINK_LIBRARIES)
  if("metajit::metajit" IN_LIST libraries)
    return()
  endif()
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES metajit::runtime)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "STATIC_LIBRARY")
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES
      metajit::runtime)
  elseif(type STREQUAL "SHARED_LIBRARY")
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES
      $<BUILD_INTERFACE:metajit::runtime>)
  endif()
endfunction()

function(metajit_add_grammar target)
  set(flags PREFIX BYTES)
  set(values NAME START NOTATION TARGET CPU)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "${flags}" "GRAMMAR;${values}" INTERPRET)
  if(DEFINED ARG_UNPARSED_ARGUMENTS OR ARG_KEYWORDS_MISSING_VALUES
     OR NOT DEFINED ARG_GRAMMAR)
    message(FATAL_ERROR "metajit_add_grammar takes a target, GRAMMAR and a file, "
      "and its other keywords with their values. It was given: ${ARGV}")
  endif()
  get_target_property(type ${target} TYPE)
  if(NOT type MATCHES "^(EXECUTABLE|(STATIC|SHARED|MODULE)_LIBRARY)$")
    message(FATAL_ERROR "metajit_add_grammar: ${target} must be a program, or a "
      "static, shared or module library")
  endif()

  if(NOT DEFINED ARG_NAME)
    cmake_path(GET ARG_GRAMMAR STEM LAST_ONLY stem)
    string(MAKE_C_IDENTIFIER "${stem}" ARG_NAME)
  endif()
  # It is all that goes into the header.
  if(NOT ARG_NAME MATCHES "^[A-Za-z_][A-Za-z0-9_]*$")
    message(FATAL_ERROR "metajit_add_grammar: NAME must be an identifier of C, "
      "and '${ARG_NAME}' is not")
  endif()
  get_property(names TARGET ${target} PROPERTY METAJIT_GRAMMARS)
  if(ARG_NAME IN_LIST names)
    message(FATAL_ERROR
      "metajit_add_grammar: ${target} has a grammar named ${ARG_NAME} already")
  endif()
  set_property(TARGET ${target} APPEND PROPERTY METAJIT_GRAMMARS ${ARG_NAME})

  if(CMAKE_CROSSCOMPILING AND NOT DEFINED ARG_TARGET)
    set(ARG_TARGET ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu)
  endif()
  set(options)
  foreach(keyword IN LISTS flags values ITEMS INTERPRET)
    string(TOLOWER --${keyword} option)
    if(NOT keyword IN_LIST flags)
      list(TRANSFORM ARG_${keyword} PREPEND ${option}= OUTPUT_VARIABLE given)
      list(APPEND options ${given})
    elseif(ARG_${keyword})
      list(APPEND options ${option})
    endif()
  endforeach()

  _metajit_find_compiler(compiler)
  cmake_path(ABSOLUTE_PATH ARG_GRAMMAR NORMALIZE)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.grammars")
  set(object "${folder}/${ARG_NAME}.o")
  add_custom_command(OUTPUT "${object}"
    COMMAND "${compiler}" --emit=object ${options} -o "${object}"
      "--depfile=${object}.d" "${ARG_GRAMMAR}"
    DEPENDS "${compiler}" "${ARG_GRAMMAR}"
    DEPFILE "${object}.d"
    COMMENT "Compiling the grammar ${ARG_NAME}"
    VERBATIM)
  target_sources(${target} PRIVATE "${object}")
  # A command serves only the targets of its own directory.
  get_target_property(home ${target} BINARY_DIR)
  if(NOT home STREQUAL CMAKE_CURRENT_BINARY_DIR)
    add_custom_target(${target}.${ARG_NAME} DEPENDS "${object}")
    add_dependencies(${target} ${target}.${ARG_NAME})
    set_source_files_properties("${object}" TARGET_DIRECTORY ${target}
      PROPERTIES GENERATED ON)
  endif()

  file(CONFIGURE OUTPUT "${folder}/${ARG_NAME}.h" CONTENT [[
/* Made by metajit_add_grammar(). metajit/Compiled.h says what it declares. */
#ifndef METAJIT_GRAMMAR_@ARG_NAME@_DECLARED
#define METAJIT_GRAMMAR_@ARG_NAME@_DECLARED

#include <metajit/Compiled.h>

METAJIT_DECLARE_GRAMMAR(@ARG_NAME@)

#endif
]] @ONLY)
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  # By the end of the directory, the target's other libraries are known.
  cmake_language(EVAL CODE
    "cmake_language(DEFER CALL _metajit_link_runtime [[${target}]])")
endfunction()
