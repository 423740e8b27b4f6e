metajit_library(JIT
  Background.cpp
  Cache.cpp
  Compile.cpp
  Jit.cpp
  Link.cpp
  Object.cpp
  Passes.cpp
  Tools.cpp
  DEPENDS Analysis CodeGen Runtime Support)
metajit_use_llvm(metajitJIT OrcJIT OrcTargetProcess ScalarOpts TransformUtils ${LLVM_NATIVE_ARCH}CodeGen)
if(LLVM_VERSION_MAJOR GREATER_EQUAL 22)
  metajit_use_llvm(metajitJIT OrcDebugging)
endif()
# The cache tells builds apart by this.
target_link_options(metajitJIT INTERFACE LINKER:--build-id)

# This is no part of the library; see OtherTargets.cpp.
add_library(metajitOtherTargets OBJECT EXCLUDE_FROM_ALL OtherTargets.cpp)
metajit_configure(metajitOtherTargets)
target_link_libraries(metajitOtherTargets PRIVATE metajitJIT)
foreach(backend AArch64 X86)
  if(backend IN_LIST LLVM_TARGETS_TO_BUILD)
    metajit_use_llvm(metajitOtherTargets ${backend}CodeGen)
    if(NOT backend STREQUAL LLVM_NATIVE_ARCH)
      target_compile_definitions(metajitOtherTargets PRIVATE
        METAJIT_WITH_${backend})
    endif()
  endif()
endforeach()
