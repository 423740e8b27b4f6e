//===- Unicode.h - Properties and case folding ------------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_UNICODE_H
#define METAJIT_SUPPORT_UNICODE_H

#include "Support/CharSet.h"

#include <optional>

namespace metajit::unicode {

/// The version of the standard that the tables follow, as "15.0".
std::string_view version();

/// The members of a general category, script or binary property. Case, spaces,
/// `_` and `-` do not matter in \p Name, and it may start with `gc=` or `sc=`.
std::optional<CharSet> findProperty(std::string_view Name);
/// Every name and alias that findProperty knows.
std::vector<std::string> propertyNames();

/// The characters that have the same simple case folding as \p C.
CharSet caseVariants(char32_t C);

} // namespace metajit::unicode

#endif
