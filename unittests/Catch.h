//===- Catch.h - Catch2, version 2 or 3 -------------------------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_CATCH_H
#define METAJIT_UNITTESTS_CATCH_H

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#endif
