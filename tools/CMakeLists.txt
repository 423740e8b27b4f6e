add_subdirectory(metajit)

option(METAJIT_BUILD_BENCH "Build the benchmark, which needs its peers" OFF)
if(METAJIT_BUILD_BENCH)
  add_subdirectory(bench)
endif()
