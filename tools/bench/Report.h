//===- Report.h - What was measured, and how it is shown --------*- C++ -*-===//
//
// A report has two readers. A maintainer wants every figure, each held to its
// target, and gets that on standard output. A user wants the few that help to
// choose a parser, and gets those in the manual (see Page.h). Each benchmark
// says which of its figures are for the manual.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_BENCH_REPORT_H
#define METAJIT_BENCH_REPORT_H

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace bench {

/// The speeds of several parsers on the same inputs.
struct Comparison {
  struct Row {
    std::string Name;
    bool IsOurs;
    /// In MB/s, one for each input.
    std::vector<double> Rates;

    /// The geometric mean.
    double mean() const;
  };

  std::string Title;
  std::vector<std::string> Inputs;
  std::vector<Row> Rows;
};

struct Target {
  bool IsMinimum;
  double Bound;
};
inline Target atLeast(double Bound) { return {true, Bound}; }
inline Target atMost(double Bound) { return {false, Bound}; }

/// One figure, and the target that it is held to if it has one.
struct Finding {
  std::string What;
  double Value;
  /// Follows the number as it is, such as "×" or " ms".
  std::string Unit;
  std::optional<Target> Wanted;
  /// The figures that it was worked out from.
  std::string Basis;

  bool isMissed() const {
    return Wanted && !(Wanted->IsMinimum ? Value >= Wanted->Bound
                                         : Value <= Wanted->Bound);
  }
};

/// The section of the manual's page that a Cost is listed in.
enum class Topic { StartUp, Tiers, Streams, Compiled, Library };

/// A time, size or speed for the manual, in words and with its unit.
struct Cost {
  Topic Section;
  std::string What, Result;
  /// Another figure of the same run that gives it a scale, if there is one.
  std::string Beside;
};

struct Report {
  // For standard output.
  std::vector<Comparison> Comparisons;
  std::vector<Finding> Findings;
  /// A sentence for each thing that could not be measured.
  std::vector<std::string> Omissions;

  // For the manual.
  /// Its opening table and chart. In each, the first row is ours and the others
  /// are peers.
  std::vector<Comparison> Headlines;
  /// The comparisons that it shows whole, input by input.
  std::vector<Comparison> Details;
  std::vector<Cost> Costs;

  void add(Finding F) { Findings.push_back(std::move(F)); }
  /// Makes a headline of some rows of the first comparison, ours first.
  void addHeadline(std::string Title, const std::vector<std::size_t> &Rows);
  void addCost(Topic, std::string What, std::string Result,
               std::string Beside = {});
  void append(const Report &);
  /// All that goes to standard output.
  std::string tables() const;
};

using Cells = std::vector<std::string>;
/// A Markdown table, padded so that it reads well on a terminal too. The first
/// row is the heading, and the columns in \p Numeric are aligned to the right.
std::string table(const std::vector<Cells> &Rows,
                  const std::vector<std::size_t> &Numeric);
std::string table(const Comparison &);

/// The report that \p What was not measured, for lack of \p Needed.
Report leftOut(const std::string &What, const std::string &Needed);

/// With three significant digits, or all of those before the point.
std::string figure(double);
/// A time in the unit that suits it.
std::string duration(double Seconds);
/// Such as "1.20 ms against 3.40 ms".
std::string against(double Seconds, double OtherSeconds);

} // namespace bench

#endif
