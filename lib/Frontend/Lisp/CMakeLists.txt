# The support package and Meta in Meta are built in, as a grammar opens no files.
set(grammars ${PROJECT_SOURCE_DIR}/grammars)
file(READ ${grammars}/meta-support.lisp support_package)
file(READ ${grammars}/meta-in-meta.lisp meta_in_meta)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
  ${grammars}/meta-support.lisp ${grammars}/meta-in-meta.lisp)
configure_file(Texts.cpp.in Texts.cpp @ONLY)

metajit_library(FrontendLisp
  Lisp.cpp
  Primitives.cpp
  TopLevel.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/Texts.cpp
  DEPENDS FrontendCommon IR Lisp Runtime Support)
