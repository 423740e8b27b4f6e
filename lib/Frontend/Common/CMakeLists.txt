metajit_library(FrontendCommon
  Binding.cpp
  Characters.cpp
  Habits.cpp
  Lowering.cpp
  Scanner.cpp
  Term.cpp
  TermParser.cpp
  DEPENDS IR Support)
