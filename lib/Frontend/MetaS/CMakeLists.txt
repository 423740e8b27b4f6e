# This grammar is built in, so that it can be imported with no file.
set(common_file ${PROJECT_SOURCE_DIR}/grammars/common.ms)
file(READ ${common_file} common)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${common_file})
configure_file(Common.cpp.in Common.cpp @ONLY)

metajit_library(FrontendMetaS
  BackupWarnings.cpp
  Builtins.cpp
  ItemParser.cpp
  Labels.cpp
  Lexical.cpp
  MetaS.cpp
  Operations.cpp
  Parser.cpp
  Warnings.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/Common.cpp
  DEPENDS FrontendCommon IR Runtime Support)
