add_subdirectory(metajit)
add_subdirectory(z80run)

option(METAJIT_BUILD_BENCH "Build the benchmark, which needs its peers" OFF)
if(METAJIT_BUILD_BENCH)
  add_subdirectory(bench)
endif()
