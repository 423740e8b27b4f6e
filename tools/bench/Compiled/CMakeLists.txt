# The clients of metajit::runtime that the row `compiled` measures.

set(lua ${PROJECT_SOURCE_DIR}/grammars/lua.ms)

add_executable(metajit-bench-compiled Program.cpp)
metajit_add_grammar(metajit-bench-compiled GRAMMAR ${lua})
add_executable(metajit-bench-empty Empty.cpp)

add_library(metajitBenchModule MODULE Module.cpp)
metajit_add_grammar(metajitBenchModule NAME lua_baseline GRAMMAR ${lua}
  INTERPRET streams completion)
metajit_add_grammar(metajitBenchModule NAME lua_native GRAMMAR ${lua} CPU native
  INTERPRET streams completion)

foreach(target metajit-bench-compiled metajit-bench-empty metajitBenchModule)
  metajit_configure(${target})
  # The empty program, too, is to load the library of C++.
  target_link_options(${target} PRIVATE LINKER:--strip-all,--no-as-needed)
endforeach()
