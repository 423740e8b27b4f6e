metajit_unittest(Encoding EncodingTests.cpp DEPENDS Support)
