# A toolchain file for AArch64 Linux, with Debian's cross compiler. Tests run
# under qemu-user. METAJIT_SYSROOT names a folder into which further libraries
# for the target have been unpacked; `tools/dev aarch64` makes one.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(triple aarch64-linux-gnu)
set(CMAKE_C_COMPILER ${triple}-gcc)
set(CMAKE_CXX_COMPILER ${triple}-g++)
set(CMAKE_C_COMPILER_TARGET ${triple})
set(CMAKE_CXX_COMPILER_TARGET ${triple})
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES METAJIT_SYSROOT)

set(libraries /usr/${triple}/lib)
if(METAJIT_SYSROOT)
  list(APPEND CMAKE_PREFIX_PATH ${METAJIT_SYSROOT}/usr)
  string(APPEND libraries
    :${METAJIT_SYSROOT}/usr/lib/${triple}:${METAJIT_SYSROOT}/lib/${triple})
  set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,-rpath-link,${libraries})
endif()

find_program(METAJIT_QEMU qemu-aarch64)
if(METAJIT_QEMU)
  set(CMAKE_CROSSCOMPILING_EMULATOR ${METAJIT_QEMU} -L /usr/${triple}
    -E LD_LIBRARY_PATH=${libraries})
endif()
