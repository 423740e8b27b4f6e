metajit_unittest(Engines
  AgreementTest.cpp
  RandomGrammar.cpp
  Sentences.cpp
  DEPENDS API)
