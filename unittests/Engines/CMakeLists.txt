metajit_unittest(Engines
  AgreementTest.cpp
  RandomGrammar.cpp
  RandomLanguage.cpp
  Sentences.cpp
  SeriesTest.cpp
  DEPENDS API)
