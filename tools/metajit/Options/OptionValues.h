//===- OptionValues.h - Numbers, sizes and names in options -----*- C++ -*-===//

#ifndef METAJIT_TOOLS_OPTIONS_OPTIONVALUES_H
#define METAJIT_TOOLS_OPTIONS_OPTIONVALUES_H

#include "IO/Failure.h"

#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace metajit::cli {

/// What was given for an option. Each way to read it throws a Failure that says
/// what the option takes.
struct OptionValue {
  std::string_view Option;
  std::string Text;

  std::uint64_t asCount(std::uint64_t Least,
                        std::uint64_t Most = UINT64_MAX) const;
  /// Bytes, from such as "65536", "64k", "1.5G" or "512MiB".
  std::uint64_t asSize() const;
  std::chrono::nanoseconds asSeconds() const;
  /// Its place among \p Names.
  std::size_t asOneOf(std::initializer_list<std::string_view> Names) const;

  [[noreturn]] void refuse(const std::string &Takes) const;
};

} // namespace metajit::cli

#endif
