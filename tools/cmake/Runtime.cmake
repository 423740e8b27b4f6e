# metajit::runtime, a static library for programs with compiled grammars. It is
# the whole interface without the JIT, made of the same objects as the rest.

metajit_objects(objects EXCEPT CodeGen JIT Statics)
add_library(metajitStatic STATIC ${objects})
add_library(metajit::runtime ALIAS metajitStatic)
set_target_properties(metajitStatic PROPERTIES
  OUTPUT_NAME metajit-runtime
  EXPORT_NAME runtime
  LINKER_LANGUAGE CXX
  ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_compile_features(metajitStatic INTERFACE cxx_std_20)
target_include_directories(metajitStatic INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

# A project in C alone does not know what C++ needs.
set(cxx_libraries ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_libraries INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(REMOVE_DUPLICATES cxx_libraries)
foreach(library ${cxx_libraries})
  target_link_libraries(metajitStatic INTERFACE
    $<$<NOT:$<LINK_LANGUAGE:CXX>>:${library}>)
endforeach()
target_link_libraries(metajitStatic INTERFACE ${CMAKE_THREAD_LIBS_INIT})

# A shared library keeps its copy of the runtime to itself, so that it neither
# exports all of it nor clashes with another version.
set(runtime_link_options --gc-sections,--exclude-libs,libmetajit-runtime.a)
target_link_options(metajitStatic INTERFACE LINKER:${runtime_link_options}
  # A thread that has run a grammar frees its memory when it ends, which may be
  # after a dlclose.
  $<$<NOT:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>>:LINKER:-z,nodelete>)
if(METAJIT_SANITIZE)
  target_link_options(metajitStatic INTERFACE -fsanitize=${METAJIT_SANITIZE})
endif()

include(${CMAKE_CURRENT_LIST_DIR}/metajitAddGrammar.cmake)
