metajit_unittest(Engines
  AgreementTest.cpp
  RandomGrammar.cpp
  RandomLanguage.cpp
  Sentences.cpp
  DEPENDS API)
