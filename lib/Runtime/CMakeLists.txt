metajit_library(Runtime
  Abi.cpp
  Arena.cpp
  Clues.cpp
  CoreOperations.cpp
  Lexicon.cpp
  Machine.cpp
  MachineErrors.cpp
  MachineLimits.cpp
  Memo.cpp
  Output.cpp
  Store.cpp
  SymbolTable.cpp
  TreeBuilder.cpp
  Value.cpp
  WideClass.cpp
  DEPENDS Support)
