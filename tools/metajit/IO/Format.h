//===- Format.h - Sizes, times and depths as text ---------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_FORMAT_H
#define METAJIT_TOOLS_IO_FORMAT_H

#include <chrono>
#include <cstddef>
#include <string>

namespace metajit::cli {

/// As "12.3 MB" and "0.250 ms".
std::string formatSize(double Bytes);
std::string formatTime(std::chrono::nanoseconds Time);
/// The margin for something nested \p Depth deep. Past a screen's width the
/// depth is a number, or a deep tree would print in quadratic space.
std::string indentation(std::size_t Depth);

} // namespace metajit::cli

#endif
