//===- Version.cpp - Which library this is --------------------------------===//

#include "API/Image.h"

using namespace metajit;

/// tools/cmake/Digest.cmake writes it.
static constexpr char ExactVersion[] = METAJIT_VERSION "+"
#include "SourceDigest.inc"
    ;
static_assert(sizeof(ExactVersion) <= sizeof(metajit_compiled::Version));

std::string_view metajit::version() { return METAJIT_VERSION; }

std::string_view detail::exactVersion() { return ExactVersion; }
