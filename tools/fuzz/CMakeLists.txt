add_executable(metajit-fuzz
  Grammars.cpp
  Lisp.cpp
  Main.cpp
  Z80.cpp)
metajit_configure(metajit-fuzz)
target_link_libraries(metajit-fuzz PRIVATE metajitAPI)
target_link_options(metajit-fuzz PRIVATE -fsanitize=fuzzer)
