//===- Format.cpp - Sizes, times and depths as text -----------------------===//

#include "IO/Format.h"

#include <array>
#include <cstdio>

using namespace metajit;

static std::string formatFixed(double Value, int Places, const char *Unit) {
  std::array<char, 64> Text;
  std::snprintf(Text.data(), Text.size(), "%.*f %s", Places, Value, Unit);
  return Text.data();
}

std::string cli::formatSize(double Bytes) {
  return Bytes < 1e3   ? formatFixed(Bytes, 0, "B")
         : Bytes < 1e6 ? formatFixed(Bytes / 1e3, 1, "kB")
         : Bytes < 1e9 ? formatFixed(Bytes / 1e6, 1, "MB")
                       : formatFixed(Bytes / 1e9, 2, "GB");
}

std::string cli::formatTime(std::chrono::nanoseconds Time) {
  return formatFixed(std::chrono::duration<double, std::milli>(Time).count(), 3,
                     "ms");
}

std::string cli::indentation(std::size_t Depth) {
  constexpr std::size_t Deepest = 40;
  if (Depth <= Deepest)
    return std::string(2 * Depth, ' ');
  return std::string(2 * Deepest, ' ') + '[' + std::to_string(Depth) + "] ";
}
