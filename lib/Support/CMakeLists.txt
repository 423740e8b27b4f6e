metajit_library(Support
  CharSet.cpp
  Decoder.cpp
  Diagnostic.cpp
  Encoding.cpp
  File.cpp
  LargeStack.cpp
  LineIndex.cpp
  Memory.cpp
  Source.cpp
  Text.cpp
  Thresholds.cpp
  Utf8.cpp)
target_link_libraries(metajitSupport PUBLIC Threads::Threads)

# The C library has iconv on Linux, but not everywhere.
find_package(Iconv REQUIRED)
if(NOT Iconv_IS_BUILT_IN)
  target_link_libraries(metajitSupport PRIVATE Iconv::Iconv)
endif()
