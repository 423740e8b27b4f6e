metajit_unittest(Z80 Z80Tests.cpp DEPENDS Z80)
