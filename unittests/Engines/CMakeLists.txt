metajit_unittest(Engines
  AgreementTest.cpp
  RandomGrammar.cpp
  DEPENDS API)
