find_package(Catch2 REQUIRED)

# metajit_unittest(Name source... DEPENDS Name...) makes the Catch2 program
# NameTests, linked with those internal libraries.
function(metajit_unittest name)
  cmake_parse_arguments(ARG "" "" DEPENDS ${ARGN})
  add_executable(${name}Tests ${ARG_UNPARSED_ARGUMENTS})
  metajit_configure(${name}Tests)
  # The time mostly goes into the library. To optimise what Catch2's macros
  # expand to would take several times as long as it saves.
  target_compile_options(${name}Tests PRIVATE -O0)
  set_target_properties(${name}Tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unittests)
  list(TRANSFORM ARG_DEPENDS PREPEND metajit)
  target_link_libraries(${name}Tests PRIVATE metajitTestMain ${ARG_DEPENDS})
  add_test(NAME unit.${name} COMMAND ${name}Tests "~[long]")
endfunction()

# metajit_proof(Name [Catch2-argument...]) runs that program once more, as a test
# that takes minutes. `tools/dev test` leaves those to `tools/dev prove`.
function(metajit_proof name)
  add_test(NAME proof.${name} COMMAND ${name}Tests ${ARGN})
  set_tests_properties(proof.${name} PROPERTIES LABELS proof)
endfunction()

add_library(metajitTestMain STATIC Main.cpp)
metajit_configure(metajitTestMain)
target_compile_options(metajitTestMain PRIVATE -O0)
target_include_directories(metajitTestMain PUBLIC .)
target_compile_definitions(metajitTestMain INTERFACE
  METAJIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(Catch2_VERSION VERSION_LESS 3)
  target_link_libraries(metajitTestMain PUBLIC Catch2::Catch2)
else()
  target_link_libraries(metajitTestMain PUBLIC Catch2::Catch2WithMain)
endif()

# A folder of tests for each part of the library.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
