# Finds LLVM: the version that is asked for, or that in LLVM_DIR, or else the
# first of those below that is there. So to install a later one changes no build.
# A plain llvm-config may belong to any version, and is not asked.

set(METAJIT_LLVM_VERSION "" CACHE STRING
  "The major version of LLVM to use; by default the oldest that is supported")
set(llvm_versions 19 22)

if(METAJIT_LLVM_VERSION)
  set(llvm_versions ${METAJIT_LLVM_VERSION})
elseif(EXISTS "${LLVM_DIR}/LLVMConfig.cmake")
  file(STRINGS ${LLVM_DIR}/LLVMConfig.cmake line
    REGEX "^set\\(LLVM_VERSION_MAJOR ")
  string(REGEX MATCH "[0-9]+" version "${line}")
  if(version IN_LIST llvm_versions)
    set(llvm_versions ${version})
  endif()
endif()

foreach(version ${llvm_versions})
  find_package(LLVM ${version}.1 QUIET CONFIG
    PATHS /usr/lib/llvm-${version} /usr/lib64/llvm${version})
  if(LLVM_FOUND)
    break()
  endif()
endforeach()
if(NOT LLVM_FOUND)
  list(JOIN llvm_versions " or " wanted)
  list(GET llvm_versions 0 first)
  message(FATAL_ERROR "LLVM ${wanted} was not found. Install it "
    "(llvm-${first}-dev on Debian), set LLVM_DIR to the folder of its "
    "LLVMConfig.cmake, or build without it: -DMETAJIT_JIT=OFF.")
endif()
message(STATUS "Using LLVM ${LLVM_VERSION} from ${LLVM_DIR}")

# metajit_use_llvm(target component...) links those components statically: a
# process then starts several times faster than against the shared LLVM.
function(metajit_use_llvm target)
  llvm_map_components_to_libnames(libraries ${ARGN})
  target_include_directories(${target} SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
  target_link_libraries(${target} PRIVATE ${libraries})
endfunction()
