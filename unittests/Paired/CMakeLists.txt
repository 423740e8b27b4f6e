metajit_unittest(Paired
  Enumeration.cpp
  PropertyTest.cpp
  DEPENDS API FrontendVinar)
# These spend much of their time in their own code.
target_compile_options(PairedTests PRIVATE -O1)
