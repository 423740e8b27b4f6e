metajit_unittest(Paired
  Enumeration.cpp
  PropertyTest.cpp
  DEPENDS API FrontendVinar)
