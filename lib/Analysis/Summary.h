//===- Summary.h - A long list of expectations, in brief --------*- C++ -*-===//

#ifndef METAJIT_ANALYSIS_SUMMARY_H
#define METAJIT_ANALYSIS_SUMMARY_H

#include "Analysis/Expectations.h"

namespace metajit::analysis {

/// Whether a message would sum up \p Listed, and not show each.
bool isLong(const Items &Listed);

/// As "'on', 'off' or NUMBER", or "')', ',' or an operator". It may be empty.
std::string summarize(const Fits &Fitting);

} // namespace metajit::analysis

#endif
