metajit_unittest(Engines
  AgreementTest.cpp
  RandomGrammar.cpp
  RandomLanguage.cpp
  RoundTripTest.cpp
  Sentences.cpp
  SeriesTest.cpp
  TiersTest.cpp
  DEPENDS API)
target_compile_definitions(EnginesTests PRIVATE
  METAJIT_C_COMPILER="${CMAKE_C_COMPILER}")
# These spend much of their time in their own code.
target_compile_options(EnginesTests PRIVATE -O1)
target_link_libraries(EnginesTests PRIVATE ${CMAKE_DL_LIBS})
target_link_options(EnginesTests PRIVATE
  LINKER:--export-dynamic-symbol=metajit_link_interpreter)
if(METAJIT_JIT)
  target_sources(EnginesTests PRIVATE CompiledTest.cpp MirrorTest.cpp)
endif()

# The proof has the default number of rounds, and starts with these.
set_tests_properties(unit.Engines PROPERTIES ENVIRONMENT METAJIT_ROUNDS=100)
metajit_proof(Engines)
