metajit_library(NoJIT NoJit.cpp DEPENDS Analysis Runtime Support)
