//===- Generate.h - Inputs and grammars of any size -------------*- C++ -*-===//

#ifndef METAJIT_BENCH_GENERATE_H
#define METAJIT_BENCH_GENERATE_H

#include <string>

/// Each function gives the same text on every machine. A size is in bytes, and
/// the text exceeds it by at most one record.
namespace bench::generate {

/// JSON that is mostly strings, some of them not ASCII.
std::string messages(std::size_t Size);
/// JSON that is mostly keys and indentation.
std::string catalogue(std::size_t Size);
/// JSON that is mostly numbers.
std::string outlines(std::size_t Size);
/// JSON with no spaces, of numbers below 1,000.
std::string shortNumbers(std::size_t Size);
/// JSON with no spaces, of strings below ten letters.
std::string shortStrings(std::size_t Size);
/// Packages for ada.peg.
std::string ada(std::size_t Size);
/// Statements for loops.ms and recursive.ms.
std::string assignments(std::size_t Size);
std::string sql(std::size_t Size);
std::string lpl(std::size_t Size);
std::string csv(std::size_t Size);
std::string accessLog(std::size_t Size);
/// Lines of syslog from several programs. One in a hundred is a failed login.
std::string systemLog(std::size_t Size);

struct Language {
  std::string Grammar;
  /// A short input that it accepts.
  std::string Sample;
};
/// A `.ms` grammar of nested statements, with keywords that depend on \p Seed.
/// It has \p Rules rules, which are at least five.
Language language(unsigned Rules, unsigned Seed);

} // namespace bench::generate

#endif
