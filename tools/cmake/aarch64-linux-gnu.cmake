# A toolchain file for AArch64 Linux, with Debian's cross compiler. Tests run
# under qemu-user. METAJIT_SYSROOT may name a folder into which the target's
# packages have been unpacked, its C library too; `tools/dev aarch64` makes one.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(triple aarch64-linux-gnu)
set(CMAKE_C_COMPILER ${triple}-gcc)
set(CMAKE_CXX_COMPILER ${triple}-g++)
set(CMAKE_C_COMPILER_TARGET ${triple})
set(CMAKE_CXX_COMPILER_TARGET ${triple})
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES METAJIT_SYSROOT)

set(target_root /usr/${triple})
if(METAJIT_SYSROOT)
  set(target_root ${METAJIT_SYSROOT})
  list(APPEND CMAKE_PREFIX_PATH ${target_root}/usr)
  set(CMAKE_EXE_LINKER_FLAGS_INIT
    -Wl,-rpath-link,${target_root}/usr/lib/${triple}:${target_root}/lib/${triple})
endif()

find_program(METAJIT_QEMU qemu-aarch64)
if(METAJIT_QEMU)
  set(CMAKE_CROSSCOMPILING_EMULATOR ${METAJIT_QEMU} -L ${target_root})
endif()
