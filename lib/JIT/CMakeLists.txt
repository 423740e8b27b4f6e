metajit_library(JIT
  Background.cpp
  Cache.cpp
  Compile.cpp
  Jit.cpp
  Link.cpp
  Object.cpp
  Tools.cpp
  DEPENDS Analysis CodeGen Runtime Support)
metajit_use_llvm(metajitJIT OrcJIT OrcTargetProcess ScalarOpts ${LLVM_NATIVE_ARCH}CodeGen)
if(LLVM_VERSION_MAJOR GREATER_EQUAL 22)
  metajit_use_llvm(metajitJIT OrcDebugging)
endif()
# The cache tells builds apart by this.
target_link_options(metajitJIT INTERFACE LINKER:--build-id)
