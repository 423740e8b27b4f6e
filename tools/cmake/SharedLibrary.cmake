# metajit::metajit, the library that clients link: all of the internal ones,
# with any LLVM inside and out of sight.

if(METAJIT_JIT)
  metajit_objects(objects EXCEPT NoJIT)
else()
  metajit_objects(objects)
endif()
add_library(metajitShared SHARED ${objects})
add_library(metajit::metajit ALIAS metajitShared)
metajit_configure(metajitShared)
target_link_libraries(metajitShared PRIVATE metajitCAPI)
target_include_directories(metajitShared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
target_link_options(metajitShared PRIVATE LINKER:--version-script=${exports}
  # The thread that compiles in the background may outlast a dlclose.
  LINKER:-z,nodelete)
set_target_properties(metajitShared PROPERTIES
  OUTPUT_NAME metajit
  EXPORT_NAME metajit
  VERSION ${PROJECT_VERSION}
  # Options and RunOptions are plain structures, which a minor release may grow.
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LINKER_LANGUAGE CXX
  LINK_DEPENDS ${exports})

set(metajit_GRAMMARS_DIR ${PROJECT_SOURCE_DIR}/grammars CACHE INTERNAL
  "The grammars that come with metajit")
