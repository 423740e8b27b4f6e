//===- OptionValues.cpp - Numbers, sizes and names in options -------------===//

#include "Options/OptionValues.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>

using namespace metajit::cli;

/// Takes a finite number that is not negative off the start of \p Text.
static std::optional<double> takeNumber(std::string_view &Text) {
  double Value = 0;
  auto [End, Error] =
      std::from_chars(Text.data(), Text.data() + Text.size(), Value);
  if (Error != std::errc() || !std::isfinite(Value) || Value < 0)
    return std::nullopt;
  Text.remove_prefix(End - Text.data());
  return Value;
}

std::uint64_t OptionValue::asCount(std::uint64_t Least,
                                   std::uint64_t Most) const {
  std::uint64_t Value = 0;
  auto [End, Error] =
      std::from_chars(Text.data(), Text.data() + Text.size(), Value);
  if (Error != std::errc() || *End || Value < Least || Value > Most)
    refuse("a whole number from " + std::to_string(Least) +
           (Most == UINT64_MAX && Error != std::errc::result_out_of_range
                ? " up"
                : " to " + std::to_string(Most)));
  return Value;
}

std::uint64_t OptionValue::asSize() const {
  std::string Lower = Text;
  for (char &C : Lower)
    C = static_cast<char>(std::tolower(static_cast<unsigned char>(C)));
  std::string_view Rest = Lower;
  double Bytes = takeNumber(Rest).value_or(0);
  constexpr std::string_view Prefixes = "kmgt";
  std::size_t Prefix = Rest.empty() ? Prefixes.size() : Prefixes.find(Rest[0]);
  if (Prefix < Prefixes.size()) {
    Bytes = std::ldexp(Bytes, 10 * static_cast<int>(Prefix + 1));
    Rest.remove_prefix(Rest.substr(1) == "ib" ? 2 : 1);
  }
  if (Bytes < 1 || !(Rest.empty() || Rest == "b"))
    refuse("a size, such as 65536, 512M or 2G");
  // No machine has more, and sums of this still fit in 64 bits.
  return static_cast<std::uint64_t>(std::min(Bytes, 0x1p62));
}

std::chrono::nanoseconds OptionValue::asSeconds() const {
  std::string_view Rest = Text;
  std::optional<double> Seconds = takeNumber(Rest);
  if (!Seconds || !(Rest.empty() || Rest == "s"))
    refuse("seconds, such as 10 or 0.5");
  // Any longer, and the deadline would overflow the clock.
  constexpr double Century = 100 * 365.25 * 24 * 3600;
  return std::chrono::ceil<std::chrono::nanoseconds>(
      std::chrono::duration<double>(std::min(*Seconds, Century)));
}

std::size_t
OptionValue::asOneOf(std::initializer_list<std::string_view> Names) const {
  std::string All;
  for (const std::string_view &Name : Names) {
    if (Name == Text)
      return &Name - Names.begin();
    All += All.empty() ? "" : &Name + 1 == Names.end() ? " or " : ", ";
    All += Name;
  }
  refuse(All);
}

void OptionValue::refuse(const std::string &Takes) const {
  throw Failure(std::string(Option) + " takes " + Takes + ", not " +
                inQuotes(Text));
}
