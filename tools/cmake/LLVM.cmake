# Finds LLVM 19. A plain llvm-config may belong to another version.

find_package(LLVM 19.1 REQUIRED CONFIG PATHS /usr/lib/llvm-19 /usr/lib64/llvm19)

# metajit_use_llvm(target component...) links those components statically: a
# process then starts several times faster than against the shared LLVM.
function(metajit_use_llvm target)
  llvm_map_components_to_libnames(libraries ${ARGN})
  target_include_directories(${target} SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
  target_link_libraries(${target} PRIVATE ${libraries})
endfunction()
