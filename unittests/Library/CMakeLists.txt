metajit_unittest(Library
  CgroupTest.cpp
  CInterfaceTest.cpp
  ErrorsTest.cpp
  GrammarTest.cpp
  HostTest.cpp
  LittleMetaTest.cpp
  LiveGrammarTest.cpp
  ResourceTest.cpp
  RobustnessTest.cpp
  StreamTest.cpp
  TreeTest.cpp
  DEPENDS CAPI)
metajit_proof(Library "[long]")
