metajit_library(Support
  CharSet.cpp
  Diagnostic.cpp
  LargeStack.cpp
  LineIndex.cpp
  Source.cpp
  Text.cpp
  Utf8.cpp)
target_link_libraries(metajitSupport PUBLIC Threads::Threads)
