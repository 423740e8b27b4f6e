find_package(BISON 3.6 REQUIRED)
find_package(FLEX REQUIRED)
find_package(CLI11 REQUIRED)
find_package(simdjson REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Peers REQUIRED IMPORTED_TARGET RapidJSON libpcre2-8 re2
  lua5.4-lpeg tree-sitter)
find_path(METAJIT_PEGTL_INCLUDE tao/pegtl.hpp REQUIRED)
find_library(METAJIT_PG_QUERY pg_query REQUIRED)
find_library(METAJIT_SHARED_LLVM LLVM-19 REQUIRED)
find_program(METAJIT_LEG leg REQUIRED)

set(here ${CMAKE_CURRENT_BINARY_DIR})
set(generated ${here}/Json.leg.cpp)
add_custom_command(OUTPUT ${here}/Json.leg.cpp DEPENDS Peers/Json.leg
  COMMAND ${METAJIT_LEG} -o ${here}/Json.leg.cpp
          ${CMAKE_CURRENT_SOURCE_DIR}/Peers/Json.leg)
foreach(name Csv Lpl)
  bison_target(${name}Parser Peers/${name}.y ${here}/${name}.tab.cpp
    DEFINES_FILE ${here}/${name}.tab.h COMPILE_FLAGS -Werror)
  flex_target(${name}Scanner Peers/${name}.l ${here}/${name}.lex.cpp)
  add_flex_bison_dependency(${name}Scanner ${name}Parser)
  list(APPEND generated ${here}/${name}.tab.cpp ${here}/${name}.lex.cpp)
endforeach()
# The generators' own code is not written to our warnings.
set_source_files_properties(${generated} PROPERTIES COMPILE_OPTIONS -w)

add_library(metajitBenchPeers OBJECT
  Peers/Lpeg.cpp
  Peers/Lua.cpp
  Peers/Pcre2.cpp
  Peers/Pegtl.cpp
  Peers/PgQuery.cpp
  Peers/RapidJson.cpp
  Peers/Re2.cpp
  Peers/Simdjson.cpp
  Peers/TreeSitter.cpp
  ${generated})
metajit_configure(metajitBenchPeers)
set_target_properties(metajitBenchPeers PROPERTIES UNITY_BUILD OFF)
target_compile_options(metajitBenchPeers PRIVATE -O3 -march=native)
target_include_directories(metajitBenchPeers PRIVATE . ${here})
target_include_directories(metajitBenchPeers SYSTEM PRIVATE ${METAJIT_PEGTL_INCLUDE})
target_link_libraries(metajitBenchPeers PUBLIC
  PkgConfig::Peers simdjson::simdjson ${METAJIT_PG_QUERY} ${CMAKE_DL_LIBS})

add_executable(metajit-bench-shared-llvm SharedLlvm.cpp)
metajit_configure(metajit-bench-shared-llvm)
target_link_libraries(metajit-bench-shared-llvm PRIVATE
  -Wl,--no-as-needed ${METAJIT_SHARED_LLVM})

add_executable(metajit-bench-worker Worker.cpp)
metajit_configure(metajit-bench-worker)
target_include_directories(metajit-bench-worker PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(metajit-bench-worker PRIVATE ${CMAKE_DL_LIBS})

add_subdirectory(Compiled)

add_executable(metajit-bench
  AheadOfTime.cpp
  Baseline.cpp
  Chart.cpp
  Compare.cpp
  Generate.cpp
  GeneratePrograms.cpp
  Languages.cpp
  Latency.cpp
  Main.cpp
  Measure.cpp
  Page.cpp
  Reloading.cpp
  Report.cpp
  Scaling.cpp
  Searching.cpp
  System.cpp
  Throughput.cpp
  Tiering.cpp
  Workload.cpp)
metajit_configure(metajit-bench)
target_include_directories(metajit-bench PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(metajit-bench PRIVATE
  BENCH_PROJECT="${PROJECT_SOURCE_DIR}"
  BENCH_BUILD="${PROJECT_BINARY_DIR}"
  BENCH_LIBRARY="$<TARGET_FILE:metajitShared>"
  BENCH_COMPILED_PROGRAM="$<TARGET_FILE:metajit-bench-compiled>"
  BENCH_COMPILED_MODULE="$<TARGET_FILE:metajitBenchModule>"
  BENCH_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_libraries(metajit-bench PRIVATE
  metajitBenchPeers metajitEngineOnly CLI11::CLI11 Threads::Threads)
add_dependencies(metajit-bench metajit metajitShared
  metajit-bench-shared-llvm metajit-bench-worker
  metajit-bench-compiled metajit-bench-empty metajitBenchModule)
